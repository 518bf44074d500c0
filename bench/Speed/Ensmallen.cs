using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Spsa.Rx.Speed;

/// <summary>The outside peer: ensmallen's SPSA, in C++. On Debian it needs g++ and libensmallen-dev.</summary>
internal static class Ensmallen
{
    // The benchmark's child processes inherit it.
    private const string Variable = "SPSA_ENSMALLEN";

    private static readonly Lazy<MinimizeFunction> Function = new(Load);

    private delegate long MinimizeFunction(int dimension, long evaluations);

    /// <summary>Compiles it, and says whether that worked.</summary>
    public static bool Build()
    {
        var library = Path.Combine(AppContext.BaseDirectory, "ensmallen.so");
        Environment.SetEnvironmentVariable(Variable, library);
        try
        {
            var source = Path.Combine(AppContext.BaseDirectory, "ensmallen.cpp");
            string[] flags = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-shared", "-fPIC"];
            using var compiler = Process.Start("g++", [.. flags, source, "-o", library]);
            compiler.WaitForExit();
            return compiler.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    public static long Minimize(int dimension, long evaluations)
    {
        var made = Function.Value(dimension, evaluations);
        return Math.Abs(made - evaluations) <= 3
            ? made
            : throw new InvalidOperationException($"ensmallen made {made} evaluations, not {evaluations}.");
    }

    private static MinimizeFunction Load()
    {
        var library = NativeLibrary.Load(Environment.GetEnvironmentVariable(Variable)!);
        return Marshal.GetDelegateForFunctionPointer<MinimizeFunction>(NativeLibrary.GetExport(library, "minimize"));
    }
}
