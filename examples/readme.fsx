// The README's example in F#. Run `dotnet pack`, add artifacts/ as a source, and then `dotnet fsi readme.fsx`.
#r "nuget: Spsa.Rx.Operators"

open System.Reactive.Linq
open Spsa.Rx

let loss = Oracle.From(fun x -> (x[0] - 1.0) ** 2.0 + (x[0] + x[1]) ** 2.0)

let agent =
    Agent(Vec.Of 0.0, fun node ->
        node.Views                                        // the last value heard from each peer
            .Perturb(Perturbation.Bernoulli node.Seed)
            .ProbeBothSides(0.1)
            .Measure(loss.WithNoise(Noise.Normal 0.001, node.Seed))
            .Estimate()
            .Only(node.Block)                             // move only its own variable
            .Descend(Gain.Power(0.5, 0.602, offset = 10)))

let badLinks = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric 3))
let last = Network([ agent; agent ], Channel = badLinks, Seed = 1).Simulate(ticks = 5000).Wait()
printfn $"{last.X}"                                       // close to [1, -1]

// The same minimum from one loop, in which a step of our own changes the model.
let run =
    Loop.FromPoint(Vec.Of(0.0, 0.0), fun iterates ->
        iterates
            .Perturb(Perturbation.Orthogonal 1)
            .ProbeAdaptively(fun probes ->
                probes.Measure(loss).FitModel().Select(fun model -> model.With(next = model.At.X - 0.1 * model.Gradient))))

printfn $"{run.Take(500).Wait().X}"
