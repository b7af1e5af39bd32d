using System.Text.RegularExpressions;

namespace Ehd.Layers;

/// <summary>A project's folders, in the order of the table under its heading.</summary>
internal sealed partial class Layout
{
    public Layout(string root, string page)
    {
        Root = Path.GetFullPath(root);
        string heading = $"`{Path.GetFileName(Root)}/`";
        string section = page.Split("\n## ").FirstOrDefault(s => s.StartsWith(heading, StringComparison.Ordinal)) ?? "";
        Folders = [.. FirstCell().Matches(section).Select(cell => cell.Groups[1].Value)];
    }

    public string Root { get; }

    public List<string> Folders { get; }

    /// <summary>The first folder on the way from the project to a file, or "" for a file at its top.</summary>
    public string FolderOf(string file) =>
        Path.GetRelativePath(Root, file).Split(Path.DirectorySeparatorChar) is [string folder, _, ..] ? folder : "";

    /// <summary>A file's path from the top of the checkout.</summary>
    public string NameOf(string file) => Path.Combine(Path.GetFileName(Root), Path.GetRelativePath(Root, file));

    public IEnumerable<string> Sources(string pattern) =>
        Directory
            .EnumerateFiles(Root, pattern, SearchOption.AllDirectories)
            .Where(file => FolderOf(file) is not ("bin" or "obj"))
            .Order(StringComparer.Ordinal);

    /// <summary>The folders with sources that the table lacks, and those in the table that have none.</summary>
    public IEnumerable<string> Unlisted(string pattern)
    {
        string project = Path.GetFileName(Root);
        string[] present = [.. Sources(pattern).Select(FolderOf).Where(folder => folder != "").Distinct()];
        return
        [
            .. present.Except(Folders).Select(folder => $"{project}/{folder} is not in the table."),
            .. Folders.Except(present).Select(folder => $"{project}/{folder} is in the table, but has no sources."),
        ];
    }

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex FirstCell();
}
