namespace Spsa.Rx;

/// <summary>The arguments of <see cref="Gain.Automatic"/>, for the stage that chooses the gain.</summary>
internal sealed record AutoGainSettings(double FirstStep, double Decay, int Memory);
