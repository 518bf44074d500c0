using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class ValueSampleTests
{
    [Theory]
    [InlineData(5000, 1)]
    [InlineData(100_000, 32)]
    public void A_very_long_run_is_thinned_evenly_and_keeps_its_rare_failure(int count, int stride)
    {
        var sample = new ValueSample();
        Enumerable.Range(1, count).ToList().ForEach(n => sample.Add(new([0], n)));
        sample.Add(new([0], double.NaN, "It failed."));
        var read = sample.Read();
        Assert.Equal(Enumerable.Range(0, count / stride).Select(k => 1.0 + (k * stride)), read.Measured.Select(one => one.At));
        Assert.Equal(count + 1, Assert.Single(read.Failed).At);
    }
}
