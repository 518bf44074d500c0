namespace Spsa.Rx.Tests;

public class AutomaticGainTests
{
    [Theory]
    [InlineData(0.05, 0.75, 32)]
    [InlineData(0.5, 1, 8)]
    [InlineData(0.01, 0, 100)]
    public void On_a_steady_slope_the_first_steps_follow_the_settings(double firstStep, double decay, int memory)
    {
        var gain = Gain.Automatic(firstStep, decay, memory);
        var run = Methods.RobbinsMonro((_, _) => [1e6], [4.0], gain, seed: 1).Take(memory).All();
        var x = 4.0;
        foreach (var at in run)
        {
            x -= 4 * firstStep * Math.Pow(1 + ((double)at.Step / memory), -decay);
            Assert.Equal(x, at.X[0], 1e-12);
        }
    }

    [Fact]
    public void The_default_settings_are_those_of_Auto()
    {
        List<Iterate> Run(Gain gain) => Methods.Spsa(Runs.Sphere, [1, 2], gain, gain, seed: 1).Take(300).All();
        Assert.Equal(Run(Gain.Auto), Run(Gain.Automatic()));
    }

    [Fact]
    public void Bad_settings_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>("firstStep", () => Gain.Automatic(firstStep: 0));
        Assert.Throws<ArgumentOutOfRangeException>("decay", () => Gain.Automatic(decay: double.NaN));
        Assert.Throws<ArgumentOutOfRangeException>("memory", () => Gain.Automatic(memory: 0));
    }
}
