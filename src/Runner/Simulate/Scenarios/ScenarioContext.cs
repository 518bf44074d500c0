using System.Collections.Concurrent;

namespace Spsa.Rx.Runner;

/// <summary>What all the cells of a scenario share: each formula is compiled, and each file read, only once.</summary>
/// <param name="folder">Where the scenario's files lie, or null if it came over the network and may read none.</param>
/// <param name="needsObjectives">False if programs may stand in for them.</param>
internal sealed class ScenarioContext(string? folder, bool needsObjectives)
{
    private readonly ConcurrentDictionary<string, Formula> formulas = new();
    private readonly ConcurrentDictionary<(string Path, string Use), (object? Contents, Complaints Found)> files = new();

    public bool NeedsObjectives => needsObjectives;

    /// <summary>The first file that was named, if any.</summary>
    public TomlText? FirstFile { get; private set; }

    public Formula Formula(string text) => formulas.GetOrAdd(text, static text => new(text));

    /// <summary>What is made of a file beside the scenario, or null after a complaint.</summary>
    /// <param name="name">The file's name, as the scenario has it.</param>
    /// <param name="use">Any text that differs when the same file is to be read differently.</param>
    /// <param name="read">Reads its text.</param>
    /// <param name="complaints">Where to complain.</param>
    public T? File<T>(TomlText name, string use, Func<TextFile, Complaints, T?> read, Complaints complaints)
        where T : class
    {
        FirstFile ??= name;
        if (folder is null)
        {
            complaints.Add(name.Place, "A worker reads no files. Run the sweep without --nats.");
            return null;
        }

        var (contents, found) = files.GetOrAdd((name.Value, use), _ =>
        {
            var own = new Complaints();
            var text = own.Take<TextFile>(TextFile.Read(Path.Combine(folder, name.Value), Limits.DataBytes));
            return (text is null ? null : read(text, own), own);
        });
        complaints.AddAll(found);
        return found.Count == 0 ? (T?)contents : null;
    }
}
