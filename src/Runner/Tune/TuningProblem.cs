namespace Spsa.Rx.Runner;

/// <summary>Something to evaluate, and the name by which a journal knows it.</summary>
internal sealed record TuningObjective(string? Name, Func<Vec, Seed, CancellationToken, Task<double>> Evaluate)
{
    public static TuningObjective Of(Formula formula, string text, double noiseSd, ParameterList parameters)
    {
        var places = parameters.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        var (f, noise) = (formula.Compile(name => places[name]), Noise.Normal(noiseSd));

        // The two sides of a pair share a seed, so the point itself is mixed in to make their noise independent.
        return new(noiseSd == 0 ? text : $"{text} with noise {Numbers.Exact(noiseSd)}", (x, seed, _) =>
            Task.FromResult(f(x) + (noiseSd == 0 ? 0 : noise.Draw(x.Aggregate(seed, (mixed, value) => mixed.For(BitConverter.DoubleToInt64Bits(value)))))));
    }

    // The arguments may hold a password, so the journal gets only their hash.
    public static TuningObjective Of(UserProgram program, ParameterList parameters) => new(
        $"{Path.GetFileName(program.Path)} with arguments #{Numbers.Hash(string.Join('\0', program.Arguments))}",
        (x, seed, cancellation) => program.Evaluate(UserProgram.Values(parameters, x, seed), cancellation));
}

/// <summary>One checked run of minimize or maximize.</summary>
internal sealed record TuningProblem(Goal Goal, ParameterList Parameters, OptimizeOptions Options)
{
    private const int RoundsKept = 400;

    /// <summary>The answers on the way, thinned evenly, and last the final one.</summary>
    public async Task<List<Answer>> Run(TuningObjective objective, Action<double, string> progress, CancellationToken cancellation)
    {
        var (history, rounds, stride) = (new List<Answer>(), 0L, 1L);
        var (done, caption, failures) = (0L, "Measuring the start", 0);
        async Task<double> Counted(Vec x, Seed seed, CancellationToken stop)
        {
            try
            {
                return await objective.Evaluate(x, seed, stop);
            }
            catch (Exception error) when (!stop.IsCancellationRequested && Interlocked.Increment(ref failures) == 1)
            {
                Terminal.Say($"An evaluation failed, and the run goes on without it. {error.Message}");
                throw;
            }
            finally
            {
                progress((double)Interlocked.Increment(ref done) / Options.Budget, caption);
            }
        }

        var last = await Optimize.Watch(Goal, Counted, Parameters.Start, Options with { ObjectiveName = objective.Name }, cancellation).Do(answer =>
        {
            (done, caption) = (answer.Evaluations, $"{answer.Evaluations} evaluations, value {Numbers.Short(answer.Value)}");
            if (answer.Stop == StopReason.None && rounds++ % stride == 0)
            {
                history.Add(answer);
            }

            if (history.Count > RoundsKept)
            {
                (history, stride) = ([.. history.Where((_, k) => k % 2 == 0)], 2 * stride);
            }
        });
        return [.. history, last];
    }
}
