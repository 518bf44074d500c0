namespace Spsa.Rx.Tests;

/// <summary>Laws that a user states, through the public API.</summary>
public class OwnLawTests
{
    [Fact]
    public void A_law_that_gives_false_is_broken_and_its_case_is_shrunk()
    {
        static bool IsSmall(int count) => count < 37;

        Assert.Equal("37: it does not hold", Law.Exact("small", "", Arbitraries.Counts(0, 100), IsSmall).Check().Counterexample);
        Assert.True(Law.Exact("small", "", Arbitraries.Counts(0, 36), count => IsSmall(count)).Check().Holds);
    }

    [Fact]
    public void A_setting_is_drawn_for_each_case_and_shrunk_with_it()
    {
        var laws = Law.ForEvery(Arbitraries.Reals(0, 2), scale =>
            [Law.Exact("scaling shortens", "", Arbitraries.Counts(1, 9), count => scale * count <= count)]);

        Assert.StartsWith("1.03125, 1:", Assert.Single(laws).Check().Counterexample);
    }

    [Fact]
    public void Laws_that_differ_from_one_setting_to_another_are_refused()
    {
        var laws = Law.ForEvery(Arbitraries.Counts(0, 9), count => [Law.Exact($"{count}", "", Generators.Seeds(), _ => true)]);

        Assert.Contains("other laws", laws[0].Check().Counterexample);
    }

    [Theory]
    [InlineData(0.5, 20_000, 1, null)]
    [InlineData(0.55, 20_000, 1, "should be 0.55")]
    [InlineData(0.5, 0, 1, "too few")]
    [InlineData(0.5, 1, 1, "too few")]
    [InlineData(0.5, 84, 1, "too few")]
    [InlineData(0.5, 20_000, 0.5, "beyond their range")]
    [InlineData(0.5, 20_000, double.PositiveInfinity, "finite")]
    [InlineData(double.NaN, 20_000, 1, "should be NaN")]
    public void A_mean_passes_only_on_enough_samples_within_their_range(double mean, int count, double range, string? complaint)
    {
        var found = Uniform(mean, count, range).Check(cases: 5).Counterexample;

        Assert.Equal(complaint is null, found is null);
        Assert.Contains(complaint ?? "", found ?? "");
    }

    [Fact]
    public void A_law_compares_no_more_means_than_its_false_alarm_rate_allows_for()
    {
        static void Twice(Seed seed) => Array.ForEach([1, 2], k => LawAssert.Mean(0.5, Draws(seed.For(k), 1000), 1, "the mean"));
        Law Allowing(int means) => Law.Sampled("twice", "", Generators.Seeds(), Twice, means);

        Assert.Equal(2e-15, Allowing(2).FalseAlarmRate);
        Assert.True(Allowing(2).Check().Holds);
        Assert.Contains("Law.Sampled", Allowing(1).Check().Counterexample);
        Assert.Contains("Law.Sampled", Law.Exact("twice", "", Generators.Seeds(), Twice).Check().Counterexample);
    }

    [Fact]
    public void A_costly_law_is_tried_on_fewer_cases_and_never_on_none()
    {
        var law = Uniform(0.5, 1000, 1).WithCost(30);

        Assert.Equal([1, 1, 4], new[] { 1, 30, 100 }.Select(cases => law.Check(cases: cases).Cases));
    }

    [Property(MaxTest = 10)]
    public Property Laws_run_under_FsCheck_xunit() => new[] { Uniform(0.5, 1000, 1), Uniform(0.5, 2000, 1) }.ToProperty();

    [Fact]
    public void One_broken_law_breaks_their_joint_property()
    {
        var joint = new[] { Uniform(0.5, 1000, 1), Uniform(0.9, 1000, 1) }.ToProperty();

        var error = Assert.ThrowsAny<Exception>(() => Check.One(Config.QuickThrowOnFailure.WithReplay(1, 3), joint));

        Assert.Contains("should be 0.9", error.ToString());
    }

    private static IEnumerable<double> Draws(Seed seed, int count) => Enumerable.Range(0, count).Select(k => seed.Uniform(k));

    private static Law Uniform(double mean, int count, double range) => Law.Sampled(
        "draws are uniform", "", Generators.Seeds(), seed => LawAssert.Mean(mean, Draws(seed, count), range, "the mean"));
}
