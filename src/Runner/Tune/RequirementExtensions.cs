namespace Spsa.Rx.Runner;

/// <summary>Holds single numbers against a requirement.</summary>
internal static class RequirementExtensions
{
    /// <summary>Whether a number lies beyond the limit, by however little.</summary>
    public static bool IsBrokenBy(this Requirement requirement, double output) =>
        requirement.IsUpper ? output > requirement.Limit : output < requirement.Limit;
}
