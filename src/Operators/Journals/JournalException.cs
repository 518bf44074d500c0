namespace Spsa.Rx;

/// <summary>A journal was refused: it is of another problem, in use, damaged, or not a journal. It was left untouched.</summary>
public sealed class JournalException : IOException
{
    internal JournalException(string place, string complaint, Exception? cause = null)
        : base($"{place}: {complaint}", cause)
    {
    }

    /// <summary>Whether it was refused only because another run has it open.</summary>
    public bool InUse { get; internal init; }
}
