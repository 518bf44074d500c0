namespace Spsa.Rx.Runner;

/// <summary>Cures for slips that only the file's own format can suggest.</summary>
internal interface ITomlHints
{
    /// <summary>An example of the table that a key takes.</summary>
    string Table(string key);

    /// <summary>The cure for an unknown key among the known ones, if it is a common one.</summary>
    string? Misplaced(string key, ICollection<string> known);

    /// <summary>The cure for a key that is set twice, if there is a better one than to remove one.</summary>
    string? Repeated(string key);
}
