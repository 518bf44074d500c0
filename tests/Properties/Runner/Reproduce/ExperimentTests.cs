using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class ExperimentTests
{
    [Fact]
    public void Backpropagation_agrees_with_finite_differences()
    {
        var weights = Autoencoder.Initial(1);
        var exact = Vec.Create(weights.Length, weights, (gradient, at) => new Autoencoder(at).Loss(16, 4, 1, gradient));
        var differences = Observable.Return(new Iterate(weights, 0)).PerturbEachAxis().ProbeBothSides(1e-6)
            .Measure(Oracle.From(at => new Autoencoder(at).Loss(16, 4, 1))).Estimate().Wait().Value;
        Assert.Equal(791, weights.Length);
        Runs.AssertNear(exact, differences, 1e-7);
    }

    [Fact]
    public void A_right_mean_fails_when_the_runs_scatter_too_widely()
    {
        static double[] Alternating(double size) => [.. Enumerable.Range(0, 30).Select(k => k % 2 == 0 ? size : -size)];
        static bool Holds(double size) => new Claim("c", "p").Mean(0, 1, Alternating(size)).Holds;
        Assert.True(Holds(1));
        Assert.False(Holds(2));
    }

    [Fact]
    public void A_control_that_passes_a_claim_gives_exit_status_one() =>
        Assert.Equal(1, Status(controls: true, new Claim("c", "p").AtMost(1, 0)));

    [Fact]
    public void A_claim_that_fails_or_is_not_a_number_gives_exit_status_one()
    {
        var claim = new Claim("c", "p");
        var holds = claim.AtMost(1, 0);
        double[] farOff = [.. Enumerable.Range(100, 20)];
        Verdict[] failing = [claim.AtMost(1, 2), claim.AtLeast(1, double.NaN), claim.Between(0, 1, -1), claim.Mean(0, 6, farOff)];
        Assert.Equal(0, Status(controls: false, holds, claim.Near(1, 0.5, 1.5)));
        Assert.All(failing, verdict => Assert.Equal(1, Status(controls: false, holds, verdict)));
    }

    [Fact]
    public void A_file_that_cannot_be_written_does_not_cost_the_report()
    {
        var folder = Directory.CreateTempSubdirectory();
        folder.CreateSubdirectory("claims.csv");
        var result = new ReproduceResult([], Seed: 1, Full: false, Controls: false);
        var output = OutputFolder.Open(folder.FullName, "").SuccessToSeq().Head;
        Assert.Contains("claims.csv", Assert.Throws<IOException>(() => result.Write(output)).Message);
        Assert.Equal("report.html", Assert.Single(folder.GetFiles()).Name);
        folder.Delete(recursive: true);
    }

    private static int Status(bool controls, params Verdict[] verdicts) =>
        new ReproduceResult([(Experiment.All[0], new(verdicts, []))], Seed: 1, Full: false, controls).Status;
}
