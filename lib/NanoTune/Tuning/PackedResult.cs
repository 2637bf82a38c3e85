using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Tuning;

/// <summary>What a redesign needs of a result, as a few floats. Their order is a stored format, and never changes.</summary>
internal static class PackedResult
{
    public const int Length = 19;

    // The model's six numbers come first.
    private const int Fit = 6, Noise = 7, Holding = 8, Play = 9;
    private const int Step = 10, Interval = 11, Ripple = 12, RipplePeriod = 13;

    // The frequency of the experiment, or 0 for an exact model. After it come the octaves' errors, three bytes to a number.
    private const int Centre = 14;
    private const int BytesPerNumber = 3;

    public static float[] Pack(TuneResult result, ProcessModel model)
    {
        SensorTraits sensor = result.Sensor;
        ModelUncertainty? uncertainty = model.Uncertainty;
        float[] numbers =
        {
            (float)model.A0, (float)model.A1, (float)model.A2, (float)model.A3, (float)model.Zero, (float)model.DeadTime,
            (float)result.Fit, (float)result.Noise, (float)result.HoldingOutput, (float)result.Play,
            (float)sensor.Step, (float)sensor.Interval, (float)sensor.Ripple, (float)sensor.RipplePeriod,
            uncertainty == null ? 0 : (float)uncertainty.Centre, 0, 0, 0, 0,
        };
        for (int octave = 0; uncertainty != null && octave < ModelUncertainty.Octaves; octave++)
        {
            numbers[Centre + 1 + (octave / BytesPerNumber)] += uncertainty.Steps[octave] << (octave % BytesPerNumber * 8);
        }

        return numbers;
    }

    public static TuneResult? Unpack(float[] numbers)
    {
        if (!AreSound(numbers))
        {
            return null;
        }

        ProcessModel model = new(numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5]);
        if (numbers[Centre] != 0)
        {
            model.Uncertainty = new ModelUncertainty(numbers[Centre]);
            for (int octave = 0; octave < ModelUncertainty.Octaves; octave++)
            {
                model.Uncertainty.Steps[octave] =
                    (byte)((int)numbers[Centre + 1 + (octave / BytesPerNumber)] >> (octave % BytesPerNumber * 8));
            }
        }

        double noise = numbers[Noise], ripple = numbers[Ripple];
        return new TuneResult
        {
            Model = model,
            Fit = numbers[Fit],
            Noise = noise,
            HoldingOutput = numbers[Holding],
            Play = numbers[Play],
            Sensor = new SensorTraits
            {
                Noise = Elementary.Sqrt((noise * noise) - (ripple * ripple)),
                Step = numbers[Step],
                Interval = numbers[Interval],
                Ripple = ripple,
                RipplePeriod = numbers[RipplePeriod],
            },
        };
    }

    private static bool AreSound(float[] numbers)
    {
        bool areSound = numbers.Length == Length;
        for (int i = 0; areSound && i < Length; i++)
        {
            // Only a0, the zero and the holding output may be negative.
            areSound = Elementary.IsFinite(numbers[i]) && (0 <= numbers[i] || i is 0 or 4 or Holding)
                && (i <= Centre || numbers[i] < 1 << 24);
        }

        return areSound && ProcessModel.IsAdmissible(numbers[0], numbers[1], numbers[2], numbers[3]);
    }
}
