namespace Spsa.Rx.Speed;

/// <summary>A ratio means something only if both sides did the same work.</summary>
internal static class Same
{
    public static void Result(Vec loop, Vec pipeline)
    {
        if (!((loop - pipeline).Norm() <= 1e-9 * loop.Norm()))
        {
            throw new InvalidOperationException($"The loop and the pipeline end {(loop - pipeline).Norm()} apart.");
        }
    }

    /// <summary>The last item of a run, as a subscriber gets it.</summary>
    public static Vec Last(IObservable<Iterate> run)
    {
        Vec last = [];
        run.Subscribe(at => last = at.X);
        return last;
    }
}
