namespace Spsa.Rx;

/// <summary>An agent that talks to nobody, and learns only by moving its own controls on a shared <see cref="Plant"/>.</summary>
/// <param name="Start">The first setting of its controls.</param>
/// <param name="Timing">When it experiments.</param>
/// <param name="Pipeline">Turns each of the station's turns into the next setting.</param>
public sealed record Experimenter(Vec Start, Timing Timing, Func<Station, IObservable<Iterate>> Pipeline);
