using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Ehd.Engine;

/// <summary>Files that processes share, on any file system: they are replaced whole, and never locked.</summary>
public static class AtomicFile
{
    private const FileShare Everyone = FileShare.ReadWrite | FileShare.Delete;
    private const int ReadOnly = 0, ReadWriteForAll = 0b110_110_110;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>Writes beside the file and renames, so that a reader finds the old file or the whole new one.</summary>
    /// <param name="path">The file, whose folder is made if need be.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="flushToDisk">Whether to wait for the disk, so that the file outlasts a power cut.</param>
    public static void Write(string path, Action<Stream> write, bool flushToDisk = true)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(write);
        string draft = Beside(path);
        Directory.CreateDirectory(Path.GetDirectoryName(draft) ?? ".");
        try
        {
            using (FileStream stream = OpenUnlocked(draft, FileMode.Create, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk);
            }

            if (OperatingSystem.IsWindows())
            {
                ReplaceHeld(draft, path, (from, to) => File.Move(from, to, overwrite: true), Patience);
            }
            else
            {
                File.Move(draft, path, overwrite: true);
            }
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>Opens a file for reading, and leaves other processes free to write or replace it.</summary>
    public static FileStream OpenRead(string path) => OpenUnlocked(path, FileMode.Open, FileAccess.Read);

    /// <summary>
    /// Windows refuses to rename over a file that is open or mapped. Most readers are brief, so this waits for them; a
    /// file that is still held can yet be renamed itself, if its holder shares it.
    /// </summary>
    internal static void ReplaceHeld(string draft, string path, Action<string, string> move, TimeSpan patience)
    {
        var pause = TimeSpan.FromMilliseconds(5);
        for (TimeSpan waited = TimeSpan.Zero; waited < patience; waited += pause, pause *= 1.5)
        {
            try
            {
                move(draft, path);
                return;
            }
            catch (Exception error) when (IsRefusal(error))
            {
                Thread.Sleep(pause);
            }
        }

        string old = Beside(path);
        bool isInTheWay = File.Exists(path);
        if (isInTheWay)
        {
            move(path, old);
        }

        try
        {
            move(draft, path);
        }
        catch (Exception error) when (IsRefusal(error) && isInTheWay)
        {
            move(old, path);
            throw;
        }

        try
        {
            File.Delete(old);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            // A mapped file cannot be deleted. It stays behind under its temporary name.
        }
    }

    private static bool IsRefusal(Exception error) => error is IOException or UnauthorizedAccessException;

    private static string Beside(string path) =>
        Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".", $".{Guid.NewGuid():N}.tmp");

    /// <summary>
    /// On Unix, .NET calls flock on each path that it opens, which some cluster file systems refuse or hang on. Its
    /// switch for that is read before a script starts. A stream on a ready descriptor takes no lock.
    /// </summary>
    private static FileStream OpenUnlocked(string path, FileMode mode, FileAccess access)
    {
        if (!OperatingSystem.IsWindows() && !Directory.Exists(path))
        {
            byte[] name = Encoding.UTF8.GetBytes(Path.GetFullPath(path) + '\0');
            int descriptor = mode == FileMode.Open ? Open(name, ReadOnly) : Create(name, ReadWriteForAll);
            if (descriptor >= 0)
            {
                return new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), access);
            }
        }

        // After a failure above, this raises the usual exception for its cause.
        return new FileStream(path, mode, access, Everyone);
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    // open takes its mode as a variable argument, which .NET cannot pass on Apple's ARM.
    [DllImport("libc", EntryPoint = "creat")]
    private static extern int Create(byte[] path, int mode);
}
