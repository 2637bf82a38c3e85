namespace NanoTune.Plants;

/// <summary>One transfer function, or a 2×2 matrix of them, about a point of rest. It starts with every drive and measurement at 50 %.</summary>
public sealed class LinearPlant : IPlant
{
    private const double MidSpan = 50;

    private readonly TransferFunction[] _models;
    private readonly LinearPath[] _paths;
    private readonly double[] _drives = new double[2];
    private readonly double[] _restMeasurements = new double[2];
    private readonly double _restDrive;

    /// <summary>A one-channel plant that rests at <paramref name="restMeasurement"/> while driven with <paramref name="restDrive"/>.</summary>
    public LinearPlant(TransferFunction model, double restDrive = MidSpan, double restMeasurement = MidSpan)
        : this(new[] { model }, restDrive, restMeasurement)
    {
    }

    /// <summary>A two-channel plant, in which <paramref name="g12"/> leads from the second actuator to the first sensor.</summary>
    public LinearPlant(TransferFunction g11, TransferFunction g12, TransferFunction g21, TransferFunction g22)
        : this(new[] { g11, g12, g21, g22 }, MidSpan, MidSpan)
    {
    }

    private LinearPlant(TransferFunction[] models, double restDrive, double restMeasurement)
    {
        Channels = models.Length == 1 ? 1 : 2;
        _models = models;
        _restDrive = restDrive;
        _paths = new LinearPath[models.Length];
        for (int i = 0; i < models.Length; i++)
        {
            _paths[i] = new LinearPath(models[i]);
        }

        Settle(restMeasurement, restMeasurement);
    }

    /// <inheritdoc/>
    public int Channels { get; }

    /// <summary>Wood and Berry's distillation column, with its minutes read as seconds. Its second loop is reverse acting.</summary>
    public static LinearPlant WoodBerry() => new(
        TransferFunction.FirstOrder(12.8, 16.7, 1),
        TransferFunction.FirstOrder(-18.9, 21, 3),
        TransferFunction.FirstOrder(6.6, 10.9, 7),
        TransferFunction.FirstOrder(-19.4, 14.4, 3));

    /// <inheritdoc/>
    public double GetMeasurement(int channel) =>
        _restMeasurements[channel] + (Channels == 1 ? _paths[0].Output : _paths[2 * channel].Output + _paths[(2 * channel) + 1].Output);

    /// <inheritdoc/>
    public double GetDrive(int channel) => _drives[channel];

    /// <inheritdoc/>
    public void SetDrive(int channel, double percent) => _drives[channel] = percent;

    /// <inheritdoc/>
    public void Advance(double seconds)
    {
        for (int i = 0; i < _paths.Length; i++)
        {
            _paths[i].Advance(_drives[i % 2] - _restDrive, seconds);
        }
    }

    /// <summary>Moves the point of rest to these measurements. The drive that holds it stays the same.</summary>
    public void Settle(double first, double second)
    {
        _restMeasurements[0] = first;
        _restMeasurements[1] = second;
        _drives[0] = _restDrive;
        _drives[1] = _restDrive;
        foreach (LinearPath path in _paths)
        {
            path.Reset();
        }
    }

    /// <inheritdoc/>
    public TransferFunction Linearize(int sensor, int actuator) => _models[(2 * sensor) + actuator];
}
