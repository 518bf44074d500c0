namespace Spsa.Rx;

/// <summary>Which way is better.</summary>
public enum Goal
{
    /// <summary>Lower values.</summary>
    Minimize,

    /// <summary>Higher values.</summary>
    Maximize,
}
