using LanguageExt;

namespace Spsa.Rx;

/// <summary>Gathers everything that is wrong with some settings, so that one attempt shows it all.</summary>
internal static class Checks
{
    /// <summary>The value, unless any of the complaints is not null.</summary>
    public static Validation<string, T> All<T>(T value, IEnumerable<string?> complaints) =>
        complaints.OfType<string>().ToSeq().Strict() is { IsEmpty: false } found
            ? Validation<string, T>.Fail(found)
            : Validation<string, T>.Success(value);

    public static IEnumerable<string?> Starts(IEnumerable<Vec> starts) => starts.Select((start, i) =>
        start.Length > 0 && start.IsFinite ? null : $"Agent {i} starts at {start}. Give it finite numbers.");

    public static T OrThrow<T>(this Validation<string, T> checkedValue) =>
        checkedValue.Match(value => value, complaints => throw new ArgumentException(string.Join('\n', complaints)));
}
