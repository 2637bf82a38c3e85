namespace NanoTune.Cli.Shell;

/// <summary>The command lines that <c>--help</c> shows.</summary>
internal static class Examples
{
    /// <summary>For a newcomer, in the order to try them.</summary>
    public static IReadOnlyList<(string Line, string Does)> First { get; } =
    [
        ("demo", "tunes a virtual tank with one press"),
        ("serve --plant level --speed 10", "the same tank in your browser"),
        ("flash", "puts NanoTune on an ESP32 board"),
        ("serve", "the dashboard, for that board"),
    ];

    /// <summary>Each begins with its command's name.</summary>
    public static IReadOnlyList<string> All { get; } =
    [
        "bench --method auto --only P4",
        "compare --plant level",
        "demo --report demo.html",
        "emulate --plant level --speed 10",
        "fit docs/examples/pump-step.csv --input pump --measurement level",
        "flash --port COM5",
        "help keys",
        "help tune.ms",
        "reproduce overshoot",
        "rules mrft --ku 10 --tu 5 --gain-margin 2 --valve medium",
        "rules overshoot --kc0 4 --overshoot 0.298 --tp 3.049 --b 0.8",
        "rules relay --ku 4 --tu 10 --rule zn-pid",
        "rules relay-delay --ku 8 --tu 3.63 --delay 0.09 --ku-delayed 6.35 --tu-delayed 4.03 --modulus-margin 0.5",
        "rules simc --k 1 --t 5 --l 1",
        "rules unified --model unstable --k 1 --t 1 --l 0.4 --to 0.4",
        "serve --plant level --speed 10",
        "serve --port COM5",
        "sil --storage settings",
        "tune --plant level",
        "tune --plant \"exp(-s)/(5s+1)\" --set tune.ms=1.4",
        "valve --tube 0.5 --gain-margin 3",
    ];

    /// <summary>Those of a command such as <c>rules</c> or <c>rules relay</c>.</summary>
    public static IEnumerable<string> Of(string command) => All.Where(line => line.StartsWith(command + " ", StringComparison.Ordinal));
}
