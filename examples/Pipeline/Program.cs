using System.Reactive.Linq;
using Spsa.Rx;

var loss = Oracle.From(x => Math.Pow(x[0] - 1, 2) + Math.Pow(x[0] + x[1], 2));
var agent = new Agent(Start: [0.0], node => node.Views    // the last value heard from each peer
    .Perturb(Perturbation.Bernoulli(node.Seed))
    .ProbeBothSides(0.1)
    .Measure(loss.WithNoise(Noise.Normal(0.001), node.Seed))
    .Estimate()
    .Only(node.Block)                                     // move only its own variable
    .Descend(Gain.Power(0.5, 0.602, offset: 10)));
var badLinks = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3)));
var last = await new Network([agent, agent]) { Channel = badLinks, Seed = 1 }.Simulate(ticks: 5000);
Console.WriteLine(last.X);                                // close to [1, -1]
