using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace Spsa.Rx.Laws;

/// <summary>Something that the theory assumes of an operator, as an FsCheck property of that operator.</summary>
public sealed class Law
{
    private Law(string name, string source, double falseAlarmRate, Property property) =>
        (Name, Source, FalseAlarmRate, Property) = (name, source, falseAlarmRate, property);

    /// <summary>What it says.</summary>
    public string Name { get; }

    /// <summary>The paper and equation that assume it.</summary>
    public string Source { get; }

    /// <summary>A bound on the chance that one case fails for an operator that obeys it: 0 for an exact law.</summary>
    public double FalseAlarmRate { get; }

    /// <summary>The law for FsCheck's own runners.</summary>
    public Property Property { get; }

    /// <summary>
    /// Tries the law on generated cases, and shrinks the first that fails. The same seed gives the same result.
    /// </summary>
    public LawResult Check(long seed = 1, int cases = 100)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cases);
        var runner = new ResultRecorder();
        var mixed = ((Seed)seed).For(Name);
        Property.Check(Config.Quick.WithMaxTest(cases).WithRunner(runner).WithReplay(mixed.Bits(1), mixed.Bits(2) | 1));
        return runner.Result is TestResult.Failed failed
            ? new(this, failed.Item1.NumberOfTests, $"{string.Join(", ", failed.Item3)}: {Explain(failed.Item4)}")
            : new(this, cases, null);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static Law Exact<T>(string name, string source, Arbitrary<T> cases, Action<T> check) =>
        new(name, source, 0, Prop.ForAll(cases, check));

    internal static Law Sampled<T>(string name, string source, Arbitrary<T> cases, Action<T> check) =>
        new(name, source, LawAssert.FalseAlarmsPerCase, Prop.ForAll(cases, check));

    private static string Explain(Outcome outcome) => outcome switch
    {
        Outcome.Failed { Item: LawException broken } => broken.Message,
        Outcome.Failed { Item: var error } => $"it threw {error.GetType().Name}: {error.Message}",
        _ => "it does not hold",
    };

    private sealed class ResultRecorder : IRunner
    {
        public TestResult? Result { get; private set; }

        public void OnFinished(string name, TestResult result) => Result = result;

        public void OnStartFixture(Type type)
        {
        }

        public void OnArguments(
            int number, FSharpList<object> arguments, FSharpFunc<int, FSharpFunc<FSharpList<object>, string>> format)
        {
        }

        public void OnShrink(FSharpList<object> arguments, FSharpFunc<FSharpList<object>, string> format)
        {
        }
    }
}
