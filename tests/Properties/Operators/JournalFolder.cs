using System.Text.RegularExpressions;

namespace Spsa.Rx.Tests;

/// <summary>A test's own journal, of a noisy bowl.</summary>
public abstract partial class JournalFolder : IDisposable
{
    protected string Journal { get; } = Path.Combine(Directory.CreateTempSubdirectory().FullName, "run.jsonl");

    /// <summary>How often the last <see cref="Run"/> called the objective.</summary>
    protected int Calls { get; private set; }

    protected OptimizeOptions Options => new() { Budget = 40, Journal = Journal, ObjectiveName = "bowl" };

    public void Dispose()
    {
        Directory.Delete(Path.GetDirectoryName(Journal)!, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>A journal's text without the durations, which alone differ between two runs.</summary>
    protected static string Untimed(string text) => Seconds().Replace(text, "");

    protected static bool IsEvaluation(string line) => line.Contains("\"index\"") && line.EndsWith('}');

    protected static AskTell Open(OptimizeOptions options) => new(Goal.Minimize, [5, 5], options);

    protected static void Measure(AskTell run, Question question) =>
        run.Tell(question, OptimizeTests.Bowl(question.X, question.Seed));

    protected Answer Run(OptimizeOptions options)
    {
        Calls = 0;
        return Optimize.Minimize((x, seed) => OptimizeTests.Bowl(x, seed) + (0 * Calls++), [5, 5], options);
    }

    [GeneratedRegex(",\"seconds\":[^,}]+")]
    private static partial Regex Seconds();
}
