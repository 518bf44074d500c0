namespace Spsa.Rx;

/// <summary>A Kalman filter's belief about the mean curvature h, from rises that are h times a known unit, and noise.</summary>
internal readonly record struct CurvatureBelief(double Mean, double Variance)
{
    // The curvature may change by this share in a round.
    private const double Change = 0.005;

    // A surprise counts for at most so many standard deviations, since a spike at the centre shows nowhere else.
    private const double MostSurprise = 2.5;
    private const double WildSurprise = 6;

    /// <summary>Its size, and one standard error more. Too high a curvature only makes the steps short.</summary>
    public double Cautious => Math.Abs(Mean) + Math.Sqrt(Variance);

    public bool StandsOut => Math.Abs(Mean) > MostSurprise * Math.Sqrt(Variance);

    /// <summary>By how much a rise misses what is believed, if that is wild, and otherwise 0.</summary>
    public double WildPartOf(RiseReading reading)
    {
        var surprise = reading.Rise - (Mean * reading.Unit);
        var expectedSquare = (reading.Unit * reading.Unit * Variance) + reading.NoiseVariance;
        return Cautious > 0 && surprise * surprise > WildSurprise * WildSurprise * expectedSquare ? surprise : 0;
    }

    public CurvatureBelief After(RiseReading reading)
    {
        var (rise, unit, noise) = reading;
        if (Cautious == 0)
        {
            return new(rise / unit, (noise + (rise * rise)) / (unit * unit));
        }

        var variance = Variance + Math.Pow(Change * Cautious, 2);
        var expectedSquare = (unit * unit * variance) + noise;
        var most = MostSurprise * Math.Sqrt(expectedSquare);
        var surprise = rise - (Mean * unit);
        var gain = unit * variance / expectedSquare;

        // One that was cut may be a real change, so it leaves the belief more open to the next.
        var step = gain * Math.Clamp(surprise, -most, most);
        var reopened = Math.Abs(surprise) > most ? step * step : 0;
        return new(Mean + step, (variance * noise / expectedSquare) + reopened);
    }
}

/// <summary>A rise, which is the curvature times a known unit, and noise.</summary>
internal readonly record struct RiseReading(double Rise, double Unit, double NoiseVariance);
