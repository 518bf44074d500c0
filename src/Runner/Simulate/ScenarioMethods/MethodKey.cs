namespace Spsa.Rx.Runner;

/// <summary>A key at the top of a scenario that only some methods read.</summary>
/// <param name="name">The key.</param>
/// <param name="instead">What to do under another method, as a sentence without its full stop.</param>
internal abstract class MethodKey(string name, string instead)
{
    public string Name => name;

    public string Instead => instead;

    public static MethodKey<long> Whole(string name, long least, long most, long byDefault, string instead) =>
        new(name, instead, top => top.Whole(name, least, most) ?? byDefault);

    public static MethodKey<T> Choice<T>(string name, OrderedDictionary<string, T> choices, string byDefault, string instead)
        where T : notnull =>
        new(name, instead, top => choices[top.Choice(name, [.. choices.Keys]) ?? byDefault]);

    /// <summary>Its value, or its default if it is absent or wrong.</summary>
    public abstract object Read(Section top);
}

/// <summary>A method's key whose values are of one type.</summary>
internal sealed class MethodKey<T>(string name, string instead, Func<Section, T> read) : MethodKey(name, instead)
    where T : notnull
{
    public override object Read(Section top) => read(top);
}

/// <summary>The values of a method's own keys in one scenario.</summary>
internal sealed class MethodSettings(IReadOnlyDictionary<MethodKey, object> values)
{
    public T Of<T>(MethodKey<T> key)
        where T : notnull => (T)values[key];
}
