using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary>The declaration of one setting. Every value is a number; a choice is its place in <see cref="Choices"/>.</summary>
public sealed class Setting
{
    /// <summary>The number that stands for <c>off</c>.</summary>
    public const double Off = -1000;

    /// <summary>Loop N's registers start at N times this.</summary>
    internal const int RegistersPerLoop = 1000;

    private const int FirstDeviceRegister = 100;

    private readonly string _name;

    // One string, because nanoCLR would allocate each word of an array whenever the table is consulted.
    private readonly string? _choices;

    internal Setting(string name, double defaultValue, double min, double max, string unit, string help, Traits traits = Traits.None)
    {
        _name = name;
        Default = defaultValue;
        Min = min;
        Max = max;
        Unit = unit;
        Help = help;
        Traits = traits;
    }

    /// <summary>Declares a choice among words separated by blanks. Stored files hold a word's place, so add words only at the end.</summary>
    internal Setting(string name, string choices, string help, Traits traits = Traits.None, int defaultChoice = 0)
        : this(name, defaultChoice, 0, 0, "", help, traits | Traits.Whole)
    {
        _choices = choices;
    }

    /// <summary>The key as the console takes it, such as <c>period</c> or <c>1.kp</c>.</summary>
    public string Key => Loop == 0 ? _name : Loop.ToString() + "." + _name;

    /// <summary>The loop it belongs to, or 0 for the whole device.</summary>
    public int Loop { get; internal set; }

    /// <summary>The value before a board's presets and any stored settings.</summary>
    public double Default { get; }

    /// <summary>The least value of a number.</summary>
    public double Min { get; }

    /// <summary>The greatest value of a number.</summary>
    public double Max { get; }

    /// <summary>The unit, if there is one.</summary>
    public string Unit { get; }

    /// <summary>What it means.</summary>
    public string Help { get; }

    /// <summary>The words it takes, or null if it is a number.</summary>
    public string[]? Choices => _choices?.Split(' ');

    /// <summary>Whether it takes <c>off</c> besides a number.</summary>
    public bool CanBeOff => Has(Traits.Optional);

    /// <summary>Whether the console gives it in the loop's engineering units.</summary>
    public bool FollowsSpan => Has(Traits.Level | Traits.Distance);

    /// <summary>The first of the two holding registers that carry it as a float.</summary>
    public int Register => RegisterOf(Loop, Id);

    internal string Name => _name;

    internal int Id { get; set; }

    internal Traits Traits { get; }

    /// <summary>Its place among the <see cref="SettingValues"/>.</summary>
    internal int Index => SettingValues.IndexOf(Loop, Id);

    internal static int RegisterOf(int loop, int id) => (loop == 0 ? FirstDeviceRegister : loop * RegistersPerLoop) + (2 * id);

    internal bool Has(Traits any) => (Traits & any) != 0;

    internal bool Accepts(double value)
    {
        string[]? choices = Choices;
        double max = choices == null ? Max : choices.Length - 1;
        bool inRange = Elementary.Clamp(value, Min, max) == value && (!Has(Traits.Whole) || Elementary.Floor(value) == value);
        return inRange || (CanBeOff && value == Off);
    }

    internal string Format(double value, Scale scale)
    {
        string[]? choices = Choices;
        if (choices != null)
        {
            return choices[(int)value];
        }

        return CanBeOff && value == Off ? "off" : NumberText.Format(scale.FromPercent(value, Traits), Scale.Digits);
    }

    /// <summary>The values it takes, in words that follow "must be".</summary>
    internal string Range(Scale scale)
    {
        if (_choices != null)
        {
            return "one of: " + _choices;
        }

        string unit = FollowsSpan ? scale.Unit + Unit.Substring(1) : Unit;
        return (CanBeOff ? "off, or " : "") + (Has(Traits.Whole) ? "a whole number " : "") + "from " + Format(Min, scale) + " to " + Format(Max, scale)
            + (unit.Length == 0 ? "" : " " + unit);
    }

    internal Refusal OutOfRange(Scale scale) => new(RefusalKind.Range, Key + " must be " + Range(scale));

    /// <summary>Reads a value as it is written: in engineering units, if it <see cref="FollowsSpan"/>.</summary>
    internal Refusal? Parse(string text, Scale scale, out double value)
    {
        value = Off;
        string[]? choices = Choices;
        if (choices != null)
        {
            value = Words.IndexOf(choices, text);
            return value < 0 ? Unreadable(text, "is not a choice", scale) : null;
        }

        if (CanBeOff && text == "off")
        {
            return null;
        }

        if (!NumberText.TryParse(text, out double number))
        {
            return Unreadable(text, text.IndexOf(',') < 0 ? "is not a finite decimal number" : "has a comma; write a decimal point, not a decimal comma", scale);
        }

        value = number;
        return value == Off && CanBeOff && !FollowsSpan ? OutOfRange(scale) : null;
    }

    private Refusal Unreadable(string text, string problem, Scale scale) =>
        new(RefusalKind.Value, "'" + text + "' " + problem + "; " + Key + " must be " + Range(scale));
}
