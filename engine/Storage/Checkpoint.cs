using System.Security.Cryptography;

namespace Ehd.Engine;

/// <summary>
/// A run in time as one file: a mark, the format's version, the run with all its samples, and a SHA-256 of all that.
/// Numbers are little-endian and exact.
/// </summary>
public static class Checkpoint
{
    private const int Version = 3,
        BufferBytes = 1 << 16;

    private static ReadOnlySpan<byte> Mark => "Ehd checkpoint\n"u8;

    /// <summary>Saves a run, finished or not. The file is replaced atomically.</summary>
    public static void Save(string path, Evolution evolution)
    {
        ArgumentNullException.ThrowIfNull(evolution);
        AtomicFile.Write(path, file =>
        {
            using SHA256 hash = SHA256.Create();
            CryptoStream hashed = new(file, hash, CryptoStreamMode.Write, leaveOpen: true);
            using (BinaryWriter writer = new(new BufferedStream(hashed, BufferBytes)))
            {
                writer.Write(Mark);
                writer.Write(Version);
                Write(writer, evolution.Record);
            }

            file.Write(hash.Hash);
        });
    }

    /// <summary>Loads a run, to read or to pass as <see cref="EvolutionOptions.ResumeFrom"/>.</summary>
    /// <exception cref="InvalidDataException">
    /// The file is no checkpoint, is truncated or damaged, or has a newer format.
    /// </exception>
    public static Evolution Load(string path)
    {
        using BinaryReader reader = new(AtomicFile.OpenRead(path));
        byte[] mark = reader.ReadBytes(Mark.Length);
        if (!Mark.StartsWith(mark))
        {
            throw new InvalidDataException($"{path} is not an Ehd checkpoint.");
        }

        long length = reader.BaseStream.Length - SHA256.HashSizeInBytes;
        if (length < Mark.Length + sizeof(int))
        {
            throw Damaged();
        }

        int version = reader.ReadInt32();
        if (version > Version)
        {
            throw new InvalidDataException(
                Invariant(
                    $"{path} is a checkpoint of format {version}, and this version of Ehd reads formats up to {Version}."
                )
            );
        }

        reader.BaseStream.Position = 0;
        if (!HashOf(reader, length).SequenceEqual(reader.ReadBytes(SHA256.HashSizeInBytes)))
        {
            throw Damaged();
        }

        reader.BaseStream.Position = Mark.Length + sizeof(int);
        return new Evolution(ReadRun(reader, version));

        InvalidDataException Damaged() => new($"The checkpoint {path} is truncated or damaged.");
    }

    private static byte[] HashOf(BinaryReader reader, long length)
    {
        using IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (long done = 0; done < length; done += BufferBytes)
        {
            hash.AppendData(reader.ReadBytes((int)Math.Min(BufferBytes, length - done)));
        }

        return hash.GetHashAndReset();
    }

    private static void Write(BinaryWriter writer, RunRecord run)
    {
        writer.Write(run.CodeVersion);
        SnapshotFormat.Write(writer, run.Signature);
        writer.Write(run.Status.ToString());
        writer.Write(run.StopReason.ToString());
        writer.Write(run.Message);
        writer.Write(run.StepSize);
        writer.Write(run.StableStepTimesDegree);
        writer.Write(run.Pace);
        writer.Write(run.PeakAmplitude);
        writer.Write(run.AcceptedSteps);
        writer.Write(run.RejectedSteps);
        Snapshot[] snapshots = run.Last is null ? [] : [.. run.Samples, run.Last];
        writer.Write(snapshots.Length);
        for (int i = 0; i < snapshots.Length; i++)
        {
            SnapshotFormat.Write(writer, snapshots[i], isLast: i == snapshots.Length - 1);
        }

        writer.Write(run.AccurateStep);
        writer.Write(run.Tightening);
        writer.Write(run.Unchecked is not null);
        if (run.Unchecked is var (status, reason, message))
        {
            Array.ForEach([status.ToString(), reason.ToString(), message], writer.Write);
        }

        writer.Write(run.Companion is not null);
        if (run.Companion is not null)
        {
            Write(writer, run.Companion);
        }
    }

    private static RunRecord ReadRun(BinaryReader reader, int version)
    {
        RunRecord run = new()
        {
            CodeVersion = reader.ReadString(),
            Signature = SnapshotFormat.ReadNumbers(reader),
            Status = Enum.Parse<Status>(reader.ReadString()),
            StopReason = Enum.Parse<StopReason>(reader.ReadString()),
            Message = reader.ReadString(),
            StepSize = reader.ReadDouble(),
            StableStepTimesDegree = reader.ReadDouble(),
            Pace = reader.ReadDouble(),
            PeakAmplitude = reader.ReadDouble(),
            AcceptedSteps = reader.ReadInt32(),
            RejectedSteps = reader.ReadInt32(),
        };
        int count = reader.ReadInt32();
        if (count > 0)
        {
            Snapshot[] snapshots = SnapshotFormat.Read(reader, count, version);
            run = run with { Samples = [.. snapshots[..^1]], Last = snapshots[^1] };
        }

        return version == 1
            ? run
            : run with
            {
                AccurateStep = reader.ReadDouble(),
                Tightening = reader.ReadDouble(),
                Unchecked = reader.ReadBoolean() ? ReadEnding(reader) : null,
                Companion = reader.ReadBoolean() ? ReadRun(reader, version) : null,
            };
    }

    private static Ending ReadEnding(BinaryReader reader) =>
        new(Enum.Parse<Status>(reader.ReadString()), Enum.Parse<StopReason>(reader.ReadString()), reader.ReadString());
}
