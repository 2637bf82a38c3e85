using System.Text.RegularExpressions;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Bench;
using NanoTune.Cli.Plants.Physical;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;

namespace NanoTune.Cli.Plants;

/// <summary>Turns the text after <c>--plant</c> into a plant: a name, a name with parameters such as <c>flow:tube=2</c>, or an expression.</summary>
internal static partial class PlantCatalog
{
    private const string ExpressionHint = "Or give an expression such as \"exp(-s)/(5s+1)\".";
    private const double UsualNoise = 0.1;
    private const double QuadrupleTankNoise = 0.05;
    private const double LongestRigTime = 1000;

    private static readonly Dictionary<string, Func<string, PlantParameters, PlantSpec>> Named = new()
    {
        ["level"] = Level,
        ["flow"] = (text, parameters) => Flow(text, parameters, tube: 1),
        ["flow-small"] = (text, parameters) => Flow(text, parameters, tube: 2),
        ["flow-large"] = (text, parameters) => Flow(text, parameters, tube: 0.5),
        ["quad-tank"] = (text, parameters) => Quadruple(text, parameters, QuadrupleTank.MinimumPhase, 0.70, 0.60),
        ["quad-tank-nmp"] = (text, parameters) => Quadruple(text, parameters, QuadrupleTank.NonMinimumPhase, 0.43, 0.34),
        ["wood-berry"] = (text, _) => new PlantSpec(text, LinearPlant.WoodBerry, QuadrupleTankNoise) { NeedsCommissioning = true },
    };

    public static IEnumerable<string> Names => Named.Keys.Concat(RigFamilies.All.Select(family => family.Name));

    // Words, unless they begin an expression as "s", "exp" and "e^" do.
    [GeneratedRegex(@"^(?!exp\b|s\b|e\b)[a-z][a-z0-9_. -]*(:|$)")]
    private static partial Regex NamePattern { get; }

    /// <exception cref="CommandException">The text is not a plant; the message points at the mistake.</exception>
    public static PlantSpec Find(string text)
    {
        text = text.Trim();
        if (text.Length == 0)
        {
            throw CommandException.WrongUsage($"--plant is empty. Choose from: {string.Join(", ", Names)}. {ExpressionHint}");
        }

        if (!NamePattern.IsMatch(text.ToLowerInvariant()))
        {
            return Typed(text, PlantExpression.Parse(text));
        }

        string[] parts = text.ToLowerInvariant().Split(':', 2, StringSplitOptions.TrimEntries);
        var parameters = new PlantParameters(parts.ElementAtOrDefault(1) ?? "");
        PlantSpec plant = Named.TryGetValue(parts[0], out var build) ? build(text, parameters)
            : RigFamilies.All.FirstOrDefault(family => family.Name == parts[0]).Build is { } draw
                ? draw(new RigDraw(text, parts[0], parameters))
            : Batch.Plants.FirstOrDefault(entry => entry.Name.Equals(parts[0], StringComparison.OrdinalIgnoreCase)) is { } batchPlant ? Of(batchPlant, Batch.Noise)
            : throw CommandException.WrongUsage($"{Spelling.Unknown("plant", parts[0], Names)} {ExpressionHint}");
        parameters.RefuseUnused(parts[0]);
        return plant;
    }

    /// <summary>A benchmark plant, which is run with the firmware's default settings.</summary>
    public static PlantSpec Of(BatchPlant plant, double noise) => new(plant.Name, () => new LinearPlant(plant.Model), noise);

    private static PlantSpec Typed(string text, TransferFunction[] paths)
    {
        if (paths.All(path => path.Numerator is [0]))
        {
            throw CommandException.WrongUsage("The plant's gain is zero, so there is nothing to control.");
        }

        double scale = PlantScale.GainScaleFor(paths);
        TransferFunction[] scaled = [.. paths.Select(path => path.Times(TransferFunction.FirstOrder(scale, 0)))];
        IPlant Create() => scaled is [var only] ? new LinearPlant(only) : new LinearPlant(scaled[0], scaled[1], scaled[2], scaled[3]);
        return new PlantSpec(text, Create, UsualNoise) { GainScale = scale, NeedsCommissioning = true };
    }

    private static PlantSpec Level(string text, PlantParameters parameters)
    {
        double lag = parameters.Take("lag", 0, LongestRigTime) ?? 1;
        double delay = parameters.Take("delay", 0, LongestRigTime) ?? 1;
        double deadZone = parameters.Take("dead-zone", 0, 90) ?? 10;
        return new PlantSpec(text, () => new LevelTank(lag, delay, deadZone), UsualNoise);
    }

    private static PlantSpec Flow(string text, PlantParameters parameters, double tube)
    {
        tube = parameters.Take("tube", 0.01, 100) ?? tube;
        double volume = parameters.Take("volume", 1e-6, 1) ?? FlowValve.AssumedChamberVolume;
        return new PlantSpec(text, () => new FlowValve(tube, volume), UsualNoise) { Presets = [new Assignment("1.trip.high", "off")] };
    }

    private static PlantSpec Quadruple(string text, PlantParameters parameters, Func<double, double, QuadrupleTank> papers, double papersSplit1, double papersSplit2)
    {
        double? split1 = parameters.Take("split1", 0, 1);
        double? split2 = parameters.Take("split2", 0, 1);
        double lag = parameters.Take("lag", 0, LongestRigTime) ?? 2;
        double delay = parameters.Take("delay", 0, LongestRigTime) ?? 1;
        QuadrupleTank Create() => (split1 ?? split2) is null ? papers(lag, delay) : new QuadrupleTank(split1 ?? papersSplit1, split2 ?? papersSplit2, lag, delay);
        Assignment RestLevel(int tank) => new($"{tank}.setpoint", Math.Round(Create().GetMeasurement(tank - 1), 1));
        return new PlantSpec(text, Create, QuadrupleTankNoise) { Presets = [RestLevel(1), RestLevel(2)] };
    }
}
