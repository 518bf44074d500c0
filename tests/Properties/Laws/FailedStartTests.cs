namespace Spsa.Rx.Tests;

public class FailedStartTests
{
    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void A_start_that_fails_blocks_no_step(double failure)
    {
        var oracle = Oracle.From(x => x[0] == 0 ? failure : 1);
        var proposed = new Iterate([1], 1);
        Assert.Equal(proposed, Observable.Return(proposed).BlockBadSteps(oracle, [0]).Wait());
    }
}
