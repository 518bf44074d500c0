// Nine agents fit one vector, and a tenth lies about its own. Plain gossip follows the lie, and clipped gossip
// (He, Karimireddy and Jaggi, 2022) does not. This one has a fixed clipping radius, and no momentum.
using Spsa.Rx;
using Spsa.Rx.Sweeps;

const int Honest = 9;
const double Step = 0.05;
const double ClippingRadius = 0.2;
Vec start = [3.0, -4.0];

// At rest, the honest agents' pulls on each other cancel, and a step of 2·Step·x offsets the liar's τ/n.
const double Bias = ClippingRadius / (Honest + 1) / (2 * Step);

var method = Setting.Labelled<Func<Oracle, Agent>>("method", ("plain", Plain), ("clipped", Clipped));
var lie = Setting.Of("lie", 2.0, 20.0, 2000.0);
var sweep = new Sweep([method, lie], Build) { Ticks = 500, Runs = 10, Title = "One agent lies" };
var result = await sweep.RunAsync();
Console.WriteLine(result);
result.Save(args is [var folder] ? folder : "spsa-results/liar");

bool Holds(SweepCell cell) => method[cell] == Clipped ? cell.MeanProgress < 2 * Bias : cell.MeanProgress > lie[cell] / 4;
var holds = result.Cells.All(cell => Holds(cell) && !cell.Runs.Any(run => run.Diverged));
Console.WriteLine(holds ? "Plain gossip follows the lie. Clipped gossip does not, however large it is." : "The claim fails.");
return holds ? 0 : 1;

Simulation Build(SweepRun run)
{
    var oracles = Enumerable.Range(0, Honest).Select(i => run.Counted(Loss(i).WithNoise(Noise.Normal(0.01), run.Seed.For(i))));
    var liar = new Agent([lie[run], 0.0], node => node.Sample((own, _) => own.Next(own.X)));
    var network = new Network([.. oracles.Select(method[run]), liar]) { Channel = Channel.Erasure(0.2) };
    return new(network, optimum: [0.0, 0.0])
    {
        SharesVector = true,
        Judged = [.. Enumerable.Range(0, Honest)],
        IsSettled = end => end.Progress < 3 * Bias,
    };
}

// The honest agents' own minima lie evenly round the unit circle, so their mean loss is least at 0.
static Oracle Loss(int agent)
{
    var (sin, cos) = Math.SinCos(2 * Math.PI * agent / Honest);
    return Oracle.From(x => Math.Pow(x[0] - cos, 2) + Math.Pow(x[1] - sin, 2));
}

Agent Plain(Oracle loss) => Methods.Gossip(loss, start, radius: 0.1, Step);

Agent Clipped(Oracle loss) => new(start, node => node.Sample(ClippedMean)
    .Perturb(Perturbation.Bernoulli(node.Seed))
    .ProbeBothSides(0.1)
    .Measure(loss)
    .Estimate()
    .Descend(Step));

// x ← x + Σ clip(xⱼ − x, τ)/n, where clip(z, τ) = z·min(1, τ/‖z‖). No peer moves an agent further than τ/n.
static Iterate ClippedMean(Iterate own, ReadOnlySpan<Message<Vec>> heard)
{
    var mixed = own.X;
    foreach (var message in heard)
    {
        var pull = message.Value - own.X;
        var share = Math.Min(1, ClippingRadius / pull.Norm());
        mixed = mixed.AddScaled(share / (heard.Length + 1), pull);
    }

    return own with { X = mixed };
}
