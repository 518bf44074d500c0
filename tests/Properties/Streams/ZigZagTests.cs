namespace Spsa.Rx.Tests;

public class ZigZagTests
{
    [Fact]
    public void As_a_stream_a_source_gives_the_draws_that_a_loop_reads()
    {
        var zigZag = Perturbation.Uniform(1).ZigZag();
        Assert.Equal(Enumerable.Range(1, 5).Select(n => zigZag.Draw(n, 2)), zigZag.ToObservable(2).Take(5).All());
    }

    [Fact]
    public void The_default_scale_keeps_the_variance_and_neighbours_correlate_by_minus_a_half()
    {
        var zigZag = Perturbation.Uniform(1).ZigZag();
        var apart = Enumerable.Range(1, 40_000).Select(k => 3L * k).ToList();
        Assert.Equal(1.0 / 3, zigZag.Variance, 1e-15);
        Runs.AssertMean(1.0 / 3, apart.Select(n => Math.Pow(zigZag.Draw(n, 1)[0], 2)));
        Runs.AssertMean(-1.0 / 6, apart.Select(n => zigZag.Draw(n, 1)[0] * zigZag.Draw(n + 1, 1)[0]));
    }
}
