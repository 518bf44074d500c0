using Spsa.Rx.Suite;

// Scores the default tuner. Name the parts to run, or none for all.
MathNet.Numerics.Control.UseSingleThread();
if (args is ["serve"])
{
    Server.Run();
    return 0;
}

(string Name, Action Run)[] parts =
[
    ("standard", () => SmoothSuite.Print("standard", Problem.Standard)),
    ("further", () => SmoothSuite.Print("further", Problem.Further)),
    ("held-out", () => SmoothSuite.Print("held-out", Problem.HeldOut)),
    ("field", () => FieldSuite.Print("field", FieldProblems.Development())),
    ("field-held-out", () => FieldSuite.Print("held-out field", FieldProblems.HeldOut())),
    ("stages", Ablation.Print),
    ("jobs", BusyJobs.Print),
    ("matches", EngineMatches.Print),
    ("online", LiveTuning.Print),
    ("limits", NoisyLimits.Print),
    ("instances", SkewedInstances.Print),
];
if (args.Except(parts.Select(part => part.Name)).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no part '{unknown}'. Choose from {string.Join(", ", parts.Select(part => part.Name))}.");
    return 2;
}

parts.Where(part => args.Length == 0 || args.Contains(part.Name)).ToList().ForEach(part => part.Run());
return 0;
