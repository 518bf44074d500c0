namespace Spsa.Rx.Tests;

/// <summary>A failed measurement costs one update, in every named method that measures.</summary>
public class FailureTests
{
    // Newton asks again for a value that fails, so one failure costs it nothing.
    public static TheoryData<string> MethodNames =>
    [
        .. typeof(Methods).GetMethods()
            .Where(method => method.IsStatic)
            .Select(method => method.Name)
            .Except([nameof(Methods.Averaging), nameof(Methods.FictitiousPlay), nameof(Methods.Newton)]),
    ];

    [Theory]
    [MemberData(nameof(MethodNames))]
    public void One_failure_is_counted_and_the_run_goes_on(string method)
    {
        var calls = 0;
        var run = ReleaseTests.Run(method, value => calls++ == 4 ? double.NaN : value).Take(12).All();
        Assert.True(run[^1].X.IsFinite && run[^1].X != run[6].X, $"{run[^1].X}");
        Assert.Equal(1, run[^1].Failed);
    }

    [Fact]
    public void A_failed_update_does_not_move_and_a_run_that_keeps_failing_ends_as_NaN()
    {
        var run = Methods.Spsa(Oracle.From(_ => double.NaN), [1.0], 0.1, 0.1, seed: 1).UntilDiverged().Take(1000).All();
        Assert.Equal([.. Enumerable.Repeat(1.0, 100), double.NaN], run.Select(at => at.X[0]));
        Assert.Equal(Enumerable.Range(1, 101), run.Select(at => at.FailedInARow));
    }

    [Fact]
    public void A_run_that_overflows_still_diverges()
    {
        var run = Methods.Spsa(Oracle.From(x => Math.Cosh(x[0])), [9.0], 0.1, 1, seed: 1);
        Assert.False(run.UntilDiverged().Take(1000).Wait().X.IsFinite);
    }
}
