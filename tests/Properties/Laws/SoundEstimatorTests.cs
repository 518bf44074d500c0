namespace Spsa.Rx.Tests;

public class SoundEstimatorTests
{
    [Fact]
    public void Dividing_by_the_direction_obeys_the_laws() => Obeys(2, (iterates, source, c, f) =>
        iterates.Perturb(source).ProbeBothSides(c).Measure(f)
            .Select(one => new Gradient(one.At, one.Probe.Direction.Value.Map(xi => one.Slope(0) / xi))));

    [Fact]
    public void A_radius_that_shrinks_with_the_step_obeys_the_laws() => Obeys(2, (iterates, source, c, f) =>
        iterates.Perturb(source).ProbeBothSides(Gain.Power(c, 1.0 / 3)).Measure(f).Estimate());

    [Fact]
    public void Richardson_extrapolation_obeys_the_laws() => Obeys(4, (iterates, source, c, f) =>
    {
        IObservable<Gradient> At(double radius) => iterates.Perturb(source).ProbeBothSides(radius).Measure(f).Estimate();
        return At(c).Zip(At(c / 2), (wide, narrow) => narrow with { Value = ((4 * narrow.Value) - wide.Value) / 3 });
    });

    [Fact]
    public void One_estimate_for_two_iterates_obeys_the_laws() => Obeys(4, (iterates, source, c, f) =>
        iterates.Perturb(source).ProbeBothSides(c).Measure(f).Estimate()
            .Buffer(2)
            .Select(two => two[1] with { Value = (two[0].Value + two[1].Value) / 2 }));

    [Fact]
    public void A_coordinate_that_is_neither_moved_nor_bounded_stays_where_it_is()
    {
        var box = new Box([double.NegativeInfinity, 0], [double.PositiveInfinity, 9]);
        var along = new Direction(new([2, 4], 0), [0, 1], 0.5);

        var probe = Observable.Return(along).ProbeBothSides(1).KeepInside(box).Wait();

        Assert.Equal([Vec.Of(2, 5), Vec.Of(2, 3)], [probe[0].X, probe[1].X]);
    }

    private static void Obeys(int evaluations, Estimator estimator) =>
        Assert.All(EstimatorLaws.Of(estimator, _ => evaluations), law => Assert.Null(law.Check(cases: 30).Counterexample));
}
