namespace Spsa.Rx.Runner;

/// <summary>Something to evaluate, and the name by which a journal knows it.</summary>
internal sealed record TuningObjective(string? Name, Func<Question, CancellationToken, Task<Observation>> Evaluate)
{
    /// <summary>What it keeps running between evaluations, which must end with the run.</summary>
    public IAsyncDisposable? Running { get; init; }

    public static TuningObjective Of(
        Formula formula, string text, double noiseSd, ParameterList parameters, IReadOnlyList<RequirementText> requirements)
    {
        var places = parameters.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        var f = formula.Compile(name => places[name]);
        var outputs = requirements.Select(one => one.Output.Compile(name => places[name])).ToArray();
        var noise = Noise.Normal(noiseSd);
        var title = noiseSd == 0 ? text : $"{text} with noise {Numbers.Exact(noiseSd)}";
        return new(title, (question, _) =>
        {
            var (x, against) = (question.X, question.Against);
            var exact = f(x) - (against.Length == 0 ? 0 : f(against));
            var error = noiseSd == 0 ? 0 : noise.Draw(SeedAt(x, question.Seed));
            return Task.FromResult(new Observation(exact + error, [.. outputs.Select(output => output(x))]));
        });
    }

    public static TuningObjective Of(UserProgram program, ParameterList parameters, IReadOnlyList<RequirementText> requirements)
    {
        Request RequestOf(Question question) => new(parameters, question.X, question.Against, question.Seed)
        {
            Instance = question.Instance,
            Requirements = requirements,
        };
        return new(program.Identity, (question, stop) => program.Evaluate(RequestOf(question), stop)) { Running = program };
    }

    // The two sides of a pair share a seed, so the point itself is mixed in to make their noise independent.
    private static Seed SeedAt(Vec x, Seed seed) =>
        x.Aggregate(seed, (mixed, value) => mixed.For(BitConverter.DoubleToInt64Bits(value)));
}
