namespace Spsa.Rx.Runner;

/// <summary>Something to evaluate, and the name by which a journal knows it.</summary>
/// <param name="Name">The name, if it has one.</param>
/// <param name="Evaluate">Takes the point, and a duel's second point or else an empty one.</param>
internal sealed record TuningObjective(string? Name, Func<Vec, Vec, Seed, CancellationToken, Task<double>> Evaluate)
{
    /// <summary>What it keeps running between evaluations, which must end with the run.</summary>
    public IAsyncDisposable? Running { get; init; }

    public static TuningObjective Of(Formula formula, string text, double noiseSd, ParameterList parameters)
    {
        var places = parameters.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        var f = formula.Compile(name => places[name]);
        var noise = Noise.Normal(noiseSd);
        var title = noiseSd == 0 ? text : $"{text} with noise {Numbers.Exact(noiseSd)}";
        return new(title, (x, against, seed, _) =>
        {
            var exact = f(x) - (against.Length == 0 ? 0 : f(against));
            var error = noiseSd == 0 ? 0 : noise.Draw(SeedAt(x, seed));
            return Task.FromResult(exact + error);
        });
    }

    public static TuningObjective Of(UserProgram program, ParameterList parameters) =>
        new(program.Identity, (x, against, seed, cancellation) => program.Evaluate(parameters, x, against, seed, cancellation))
        {
            Running = program,
        };

    // The two sides of a pair share a seed, so the point itself is mixed in to make their noise independent.
    private static Seed SeedAt(Vec x, Seed seed) =>
        x.Aggregate(seed, (mixed, value) => mixed.For(BitConverter.DoubleToInt64Bits(value)));
}
