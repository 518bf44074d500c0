using System.Text;

namespace Spsa.Rx.Runner;

/// <summary>Drops what cannot be written, so that a terminal that has closed does not cost a run its results.</summary>
internal sealed class BestEffortWriter(TextWriter inner) : TextWriter(CultureInfo.InvariantCulture)
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write($"{value}");

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            inner.Write(value);
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            // Nobody is there to be told.
        }
    }
}
