using System;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>A value for every setting: the device's first, then each loop's.</summary>
internal sealed class SettingValues
{
    public const int Loops = 2;
    public const int Count = DeviceKeys + (Loops * LoopKeys);

    /// <summary>A gain schedule's most points, and the keys of each: its measurement, kp, ti, td and ty.</summary>
    public const int MaxPoints = 4, KeysPerPoint = 5;

    // The derivative filter's share of td, for a loop whose own gains have no derivative to take that from.
    private const double UsualFilterShare = 0.1;

    private const int DeviceKeys = (int)DeviceKey.Count;
    private const int LoopKeys = (int)LoopKey.Count;

    private readonly double[] _values = new double[Count];

    // Never edited, so copies share them.
    private float[]? _firstModel;
    private float[]? _secondModel;

    private SettingValues()
    {
    }

    /// <summary>A hash of the values that are stored. It tells whether they have changed without a second copy on the heap.</summary>
    public long Fingerprint { get; private set; }

    public double Period => this[DeviceKey.Period];

    public bool IsCascade => this[DeviceKey.Cascade] != 0;

    public double this[int index]
    {
        get => _values[index];
        set
        {
            Fingerprint += IsLive(index) ? 0 : Hash(index, value) - Hash(index, _values[index]);
            _values[index] = value;
        }
    }

    public double this[DeviceKey key] => _values[(int)key];

    public double this[int loop, LoopKey key]
    {
        get => _values[DeviceKeys + ((loop - 1) * LoopKeys) + (int)key];
        set => this[DeviceKeys + ((loop - 1) * LoopKeys) + (int)key] = value;
    }

    public static SettingValues Defaults()
    {
        SettingValues values = new();
        for (int index = 0; index < DeviceKeys + LoopKeys; index++)
        {
            values[index] = SettingsTable.At(index).Default;
        }

        for (int index = DeviceKeys + LoopKeys; index < Count; index++)
        {
            values[index] = values[index - LoopKeys];
        }

        return values;
    }

    /// <summary>Where a key of a loop, or of the device for loop 0, stands; −1 if there is no such key.</summary>
    public static int IndexOf(int loop, int id)
    {
        if (loop == 0)
        {
            return id < DeviceKeys ? id : -1;
        }

        return loop <= Loops && id < LoopKeys ? DeviceKeys + ((loop - 1) * LoopKeys) + id : -1;
    }

    public static int LoopAt(int index) => index < DeviceKeys ? 0 : 1 + ((index - DeviceKeys) / LoopKeys);

    public static int IdAt(int index) => index < DeviceKeys ? index : (index - DeviceKeys) % LoopKeys;

    public static bool IsLive(int index) => index >= DeviceKeys && IdAt(index) == (int)LoopKey.Output;

    /// <summary>The first key of a schedule's point, counted from 0.</summary>
    public static LoopKey PointKey(int point) => LoopKey.FirstPoint + (point * KeysPerPoint);

    public SettingValues Copy()
    {
        SettingValues copy = new() { Fingerprint = Fingerprint, _firstModel = _firstModel, _secondModel = _secondModel };
        Array.Copy(_values, copy._values, Count);
        return copy;
    }

    /// <summary>The index and the value of each setting that differs, in turn.</summary>
    public double[] DifferencesFrom(SettingValues other)
    {
        double[] differences = new double[0];
        for (int index = 0; index < Count; index++)
        {
            if (_values[index] != other._values[index])
            {
                double[] longer = new double[differences.Length + 2];
                differences.CopyTo(longer, 2);
                longer[0] = index;
                longer[1] = _values[index];
                differences = longer;
            }
        }

        return differences;
    }

    /// <summary>Takes what <see cref="DifferencesFrom"/> gave.</summary>
    public void Overlay(double[] differences)
    {
        for (int i = 0; i < differences.Length; i += 2)
        {
            this[(int)differences[i]] = differences[i + 1];
        }
    }

    /// <summary>A loop's <see cref="TunedModel"/>, if it has one. It is stored with the settings, and is none of them.</summary>
    public float[]? TunedModelOf(int loop) => loop == 1 ? _firstModel : _secondModel;

    public void SetTunedModel(int loop, float[]? model)
    {
        Fingerprint += Hash(loop, model) - Hash(loop, TunedModelOf(loop));
        _firstModel = loop == 1 ? model : _firstModel;
        _secondModel = loop == 2 ? model : _secondModel;
    }

    public int SignalOf(int loop, LoopKey key) => Signal.FromPercent(this[loop, key]);

    /// <summary>A loop's upper limit. The outer loop of a cascade asks for no flow whose overshoot would trip the inner one.</summary>
    public double HighestOutput(int loop)
    {
        const double ShareOfTrip = 0.85;
        double max = this[loop, LoopKey.OutputMax], trip = this[2, LoopKey.TripHigh];
        return loop == 1 && IsCascade && trip != Setting.Off ? Elementary.Clamp(ShareOfTrip * trip, this[1, LoopKey.OutputMin], max) : max;
    }

    public ControlAction ActionOf(int loop) => (ControlAction)(int)this[loop, LoopKey.Action];

    public PidGains GainsOf(int loop) => new()
    {
        Kp = this[loop, LoopKey.Kp],
        Ti = this[loop, LoopKey.Ti],
        Td = this[loop, LoopKey.Td],
        Tf = this[loop, LoopKey.Tf],
        Ty = this[loop, LoopKey.Ty],
        B = this[loop, LoopKey.B],
        C = this[loop, LoopKey.C],
        SetpointLead = this[loop, LoopKey.SetpointLead],
        SetpointLag = this[loop, LoopKey.SetpointLag],
    };

    /// <summary>The gains at a point of a loop's schedule. What a point does not hold is the loop's own.</summary>
    public PidGains GainsOf(int loop, int point)
    {
        PidGains gains = GainsOf(loop);
        LoopKey key = PointKey(point);
        double filterShare = gains.Td == 0 ? UsualFilterShare : gains.Tf / gains.Td;
        gains.Kp = this[loop, key + 1];
        gains.Ti = this[loop, key + 2];
        gains.Td = this[loop, key + 3];
        gains.Ty = this[loop, key + 4];
        gains.Tf = filterShare * gains.Td;
        return gains;
    }

    /// <summary>Makes this the last point of a loop's schedule.</summary>
    public void SetPoint(int loop, int point, double measurement, PidGains gains)
    {
        LoopKey key = PointKey(point);
        this[loop, key] = measurement;
        this[loop, key + 1] = gains.Kp;
        this[loop, key + 2] = gains.Ti;
        this[loop, key + 3] = gains.Td;
        this[loop, key + 4] = gains.Ty;
        this[loop, LoopKey.SchedulePoints] = point + 1;
    }

    /// <summary>Makes a loop a plain PID with these gains.</summary>
    public void SetGains(int loop, PidGains gains)
    {
        this[loop, LoopKey.Kp] = gains.Kp;
        this[loop, LoopKey.Ti] = gains.Ti;
        this[loop, LoopKey.Td] = gains.Td;
        this[loop, LoopKey.Tf] = gains.Tf;
        this[loop, LoopKey.Ty] = gains.Ty;
        this[loop, LoopKey.B] = gains.B;
        this[loop, LoopKey.C] = gains.C;
        this[loop, LoopKey.SetpointLead] = gains.SetpointLead;
        this[loop, LoopKey.SetpointLag] = gains.SetpointLag;
        this[loop, LoopKey.CrossKp] = this[loop, LoopKey.CrossKi] = this[loop, LoopKey.CrossKd] = 0;
        this[loop, LoopKey.Controller] = this[loop, LoopKey.SchedulePoints] = 0;
    }

    /// <summary>Null if a loop's <c>model.*</c> settings describe a model; otherwise what is wrong with them.</summary>
    public string? CheckModel(int loop) => this[loop, LoopKey.ModelGain] == 0
        ? "there is no model; set model.kind, model.gain, model.lag and model.delay, or measure one with tune.method unified"
        : FirstOrderModel.Check((ModelKind)(int)this[loop, LoopKey.ModelKind], this[loop, LoopKey.ModelGain], this[loop, LoopKey.ModelLag], this[loop, LoopKey.ModelDelay]);

    /// <summary>A loop's model, which must have passed <see cref="CheckModel"/>.</summary>
    public FirstOrderModel ModelOf(int loop) =>
        new((ModelKind)(int)this[loop, LoopKey.ModelKind], this[loop, LoopKey.ModelGain], this[loop, LoopKey.ModelLag], this[loop, LoopKey.ModelDelay]);

    public bool RunsPredictor(int loop) => this[loop, LoopKey.Controller] != 0;

    public void SetModel(int loop, FirstOrderModel model, double closedLoopTime, bool runsPredictor)
    {
        this[loop, LoopKey.ModelKind] = (int)model.Kind;
        this[loop, LoopKey.ModelGain] = model.Gain;
        this[loop, LoopKey.ModelLag] = model.Lag;
        this[loop, LoopKey.ModelDelay] = model.DeadTime;
        this[loop, LoopKey.ModelTo] = closedLoopTime;
        this[loop, LoopKey.Controller] = runsPredictor ? 1 : 0;
    }

    private static long Hash(int loop, float[]? model)
    {
        long hash = 0;
        for (int i = 0; model != null && i < model.Length; i++)
        {
            hash += Hash((loop * Count) + i, model[i]);
        }

        return hash;
    }

    // Any large odd multiplier spreads the bits; the shifts bring the high ones, where a double's digits are, back down.
    private static long Hash(int index, double value)
    {
        const long Odd = 0x2545F4914F6CDD1D;
        long bits = BitConverter.DoubleToInt64Bits(value);
        bits = ((bits ^ (bits >> 32)) + ((long)index << 20)) * Odd;
        return (bits ^ (bits >> 29)) * Odd;
    }
}
