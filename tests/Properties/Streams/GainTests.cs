namespace Spsa.Rx.Tests;

public class GainTests
{
    [Fact]
    public void A_power_law_counts_from_one()
    {
        Assert.Equal(1.5, Gain.Power(3, 0.5, offset: 3)[1]);
        Assert.Equal(1.5, Gain.Power(3, 0.5, offset: 3)[new Iterate([0.0], Step: 0)]);
    }

    [Fact]
    public void Pieces_caps_and_scales_compose()
    {
        var gain = 2 * Gain.Constant(1).Until(2, Gain.Power(12, 1).Capped(3.5)).Until(4, Gain.From(n => n));
        Assert.Equal([2, 2, 7, 6, 10], Enumerable.Range(1, 5).Select(n => gain[n]));
    }

    [Fact]
    public void A_bad_value_is_refused_when_the_gain_is_built() =>
        Assert.Equal("scale", Assert.Throws<ArgumentOutOfRangeException>(() => Gain.Power(-1, 1)).ParamName);
}
