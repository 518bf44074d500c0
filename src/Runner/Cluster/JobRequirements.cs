using System.Collections.Concurrent;

namespace Spsa.Rx.Runner;

/// <summary>Reads the requirements that come with a worker's jobs. They are only ever parsed as formulas.</summary>
internal sealed class JobRequirements(ValueReader reader)
{
    // To compile a formula takes longer than a quick evaluation, so those of the last few runs are kept.
    private const int MostKept = 5 * Limits.Requirements;

    private readonly ConcurrentDictionary<string, RequirementText> kept = new();

    /// <exception cref="EvaluationException">One is unsound, or names what the worker does not read.</exception>
    public RequirementText[] Read(IReadOnlyList<string> texts, ParameterList parameters)
    {
        if (texts.Count > Limits.Requirements)
        {
            throw new EvaluationException($"There are {texts.Count} requirements. Give at most {Limits.Requirements}.");
        }

        if (kept.Count > MostKept)
        {
            kept.Clear();
        }

        var complaints = new Complaints();
        RequirementText? Parsed(string text) => kept.GetValueOrDefault(text) ?? RequirementText.Read(text, complaints);
        RequirementText[] read = [.. texts.Select(Parsed).OfType<RequirementText>()];
        Array.ForEach(read, one => kept.TryAdd(one.Requirement.Text, one));
        reader.Check(read, parameters.Names, complaints);
        return complaints.Or(() => read).Match(sound => sound, wrong => throw new EvaluationException($"{wrong.Head}"));
    }
}
