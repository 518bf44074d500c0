namespace Spsa.Rx.Sweeps;

/// <summary>A table of text, for the terminal and the report alike.</summary>
internal sealed record TextTable(IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows);
