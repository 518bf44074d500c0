using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace Spsa.Rx.Laws;

/// <summary>Something that the theory assumes of an operator, as an FsCheck property of that operator.</summary>
public sealed class Law
{
    private Law(string name, string source, double falseAlarmRate, Property property, int cost)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(source);
        Name = name;
        Source = source;
        FalseAlarmRate = falseAlarmRate;
        Property = property;
        Cost = cost;
    }

    /// <summary>What it says.</summary>
    public string Name { get; }

    /// <summary>The paper and equation that assume it.</summary>
    public string Source { get; }

    /// <summary>A bound on the chance that one case fails for an operator that obeys it: 0 for an exact law.</summary>
    public double FalseAlarmRate { get; }

    /// <summary>The law for FsCheck's own runners.</summary>
    public Property Property { get; }

    /// <summary>
    /// How many cases of a quick law one case of this counts as. It is 1 unless <see cref="WithCost"/> has set it.
    /// </summary>
    public int Cost { get; }

    /// <summary>A law that holds in every case. The check throws if it does not, best through <see cref="LawAssert"/>.</summary>
    /// <param name="name">What it says.</param>
    /// <param name="source">Who assumes it.</param>
    /// <param name="cases">The cases, as from <see cref="Generators"/>. One that fails is shrunk.</param>
    /// <param name="check">The check of one case.</param>
    public static Law Exact<T>(string name, string source, Arbitrary<T> cases, Action<T> check) =>
        Of(name, source, cases, check, means: 0);

    /// <summary>A law that holds in every case for which a function is true.</summary>
    public static Law Exact<T>(string name, string source, Arbitrary<T> cases, Func<T, bool> holds) =>
        Exact(name, source, cases, Asserting(holds));

    /// <summary>A law of means, which each case compares with <see cref="LawAssert.Mean"/>.</summary>
    /// <param name="name">What it says.</param>
    /// <param name="source">Who assumes it.</param>
    /// <param name="cases">The cases. Each must hold the seed of its samples, so that it replays.</param>
    /// <param name="check">The check of one case.</param>
    /// <param name="means">The most means that one case compares. It sets <see cref="FalseAlarmRate"/>, and is enforced.</param>
    public static Law Sampled<T>(string name, string source, Arbitrary<T> cases, Action<T> check, int means = 100)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(means);
        return Of(name, source, cases, check, means);
    }

    /// <summary>The laws of an operator at every setting. Each case draws a setting of its own, and shrinks it too.</summary>
    /// <param name="settings">The settings.</param>
    /// <param name="laws">The laws at one setting. They must be the same laws, in the same order, at each.</param>
    /// <example>
    /// <c>Law.ForEvery(Arbitraries.Probabilities(), p => ChannelLaws.Independent(Channel.Erasure(p), 1 - p))</c>
    /// </example>
    public static IReadOnlyList<Law> ForEvery<T>(Arbitrary<T> settings, Func<T, IEnumerable<Law>> laws)
    {
        ArgumentNullException.ThrowIfNull(settings);
        ArgumentNullException.ThrowIfNull(laws);
        Law AtEvery(Law first, int place)
        {
            Property At(T setting)
            {
                var law = laws(setting).ElementAtOrDefault(place);
                return law?.Name == first.Name && law.FalseAlarmRate <= first.FalseAlarmRate
                    ? law.Property
                    : throw new LawException("this setting has other laws than the first. Give the same, in one order, at each");
            }

            return new(first.Name, first.Source, first.FalseAlarmRate, Prop.ForAll(settings, At), first.Cost);
        }

        var any = settings.Generator.Sample(1, new Rnd(1), size: 10)[0];
        return [.. laws(any).Select(AtEvery)];
    }

    /// <summary>
    /// The same law, of which one case counts as so many. A law that runs a whole method is then tried on fewer.
    /// </summary>
    public Law WithCost(int cost)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cost);
        return new(Name, Source, FalseAlarmRate, Property, cost);
    }

    /// <summary>
    /// Tries the law on generated cases, and shrinks the first that fails. The same seed gives the same result.
    /// </summary>
    /// <param name="seed">The seed of the cases.</param>
    /// <param name="cases">How many. It is divided by <see cref="Cost"/>, and rounded up.</param>
    public LawResult Check(long seed = 1, int cases = 100)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cases);
        var count = ((cases - 1) / Cost) + 1;
        var runner = new ResultRecorder();
        var mixed = ((Seed)seed).For(Name);
        Property.Check(Config.Quick.WithMaxTest(count).WithRunner(runner).WithReplay(mixed.Bits(1), mixed.Bits(2) | 1));
        return runner.Result switch
        {
            TestResult.Passed => new(this, count, null),
            TestResult.Failed failed =>
                new(this, failed.Item1.NumberOfTests, $"{string.Join(", ", failed.Item3)}: {Explain(failed.Item4)}"),
            _ => new(this, 0, "too few cases could be generated"),
        };
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    private static Law Of<T>(string name, string source, Arbitrary<T> cases, Action<T> check, int means)
    {
        ArgumentNullException.ThrowIfNull(cases);
        ArgumentNullException.ThrowIfNull(check);
        var property = Prop.ForAll(cases, one => LawAssert.Allowing(means, () => check(one)));
        return new(name, source, means * LawAssert.FalseAlarmRate, property, cost: 1);
    }

    private static Action<T> Asserting<T>(Func<T, bool> holds)
    {
        ArgumentNullException.ThrowIfNull(holds);
        return one => LawAssert.That(holds(one), $"it does not hold");
    }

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
