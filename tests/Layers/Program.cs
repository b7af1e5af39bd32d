// Holds each folder of engine/ and of scripts/ to those above it in the tables of docs/architecture.md.
using Ehd.Layers;

string root = args is [string given] ? given : ".";
string page = File.ReadAllText(Path.Combine(root, "docs", "architecture.md"));
Layout engine = new(Path.Combine(root, "engine"), page);
Layout scripts = new(Path.Combine(root, "scripts"), page);

string[] faults =
[
    .. engine.Unlisted("*.cs"),
    .. CSharpUses.Upward(engine),
    .. scripts.Unlisted("*.fs"),
    .. CompileOrder.Faults(scripts),
];

Array.ForEach(faults, Console.WriteLine);
Console.WriteLine(
    faults.Length == 0
        ? $"{engine.Folders.Count} folders of engine/ and {scripts.Folders.Count} of scripts/ are in order."
        : "The folders do not keep the order of docs/architecture.md."
);
return faults.Length == 0 ? 0 : 1;
