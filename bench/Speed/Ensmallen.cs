using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Spsa.Rx.Speed;

/// <summary>The outside peer: ensmallen's SPSA, in C++. On Debian it needs g++ and libensmallen-dev.</summary>
internal static class Ensmallen
{
    // The benchmark's child processes inherit it.
    private const string Variable = "SPSA_ENSMALLEN";

    private static readonly Lazy<MinimizeFunction> Function = new(() =>
        Marshal.GetDelegateForFunctionPointer<MinimizeFunction>(NativeLibrary.GetExport(NativeLibrary.Load(Environment.GetEnvironmentVariable(Variable)!), "minimize")));

    private delegate long MinimizeFunction(int dimension, long evaluations);

    /// <summary>Compiles it, and says whether that worked.</summary>
    public static bool Build()
    {
        var library = Path.Combine(AppContext.BaseDirectory, "ensmallen.so");
        Environment.SetEnvironmentVariable(Variable, library);
        try
        {
            using var compiler = Process.Start("g++", ["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-shared", "-fPIC", Path.Combine(AppContext.BaseDirectory, "ensmallen.cpp"), "-o", library]);
            compiler.WaitForExit();
            return compiler.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    public static long Minimize(int dimension, long evaluations) => Function.Value(dimension, evaluations) is var made && Math.Abs(made - evaluations) <= 3
        ? made
        : throw new InvalidOperationException($"ensmallen made {made} evaluations, not {evaluations}.");
}
