using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>Minimises a cost over one positive variable: a scan in equal ratios, then ever closer on both sides of the best. Cliffs do not trouble it.</summary>
internal sealed class LineSearch
{
    private double _ratio;
    private double _centre;
    private int _scansLeft;
    private int _roundsLeft;
    private bool _isAbove;
    private bool _hasOneMinimum;

    /// <summary>The value whose cost is wanted next.</summary>
    public double Value { get; private set; }

    public double Best { get; private set; }

    public double BestCost { get; private set; }

    /// <summary>Begins with <paramref name="count"/> values from <paramref name="first"/> on.</summary>
    /// <remarks>Where the cost has a single minimum, the scan ends as soon as it has passed that.</remarks>
    public void Start(double first, double ratio, int count, int rounds, bool hasOneMinimum = false)
    {
        _hasOneMinimum = hasOneMinimum;
        Best = Value = first;
        BestCost = double.MaxValue;
        _ratio = ratio;
        _scansLeft = count - 1;
        _roundsLeft = rounds;
        _isAbove = false;
    }

    /// <summary>Takes the cost of <see cref="Value"/>. False means that the search has ended.</summary>
    public bool Report(double cost)
    {
        bool isBetter = cost < BestCost;
        if (isBetter)
        {
            Best = Value;
            BestCost = cost;
        }

        _scansLeft = _hasOneMinimum && BestCost < cost ? 0 : _scansLeft;
        if (_scansLeft-- > 0)
        {
            Value *= _ratio;
        }
        else if (_isAbove && !isBetter)
        {
            Value = _centre / _ratio;
            _isAbove = false;
        }
        else if (_roundsLeft-- > 0 && BestCost < double.MaxValue)
        {
            _ratio = Elementary.Sqrt(_ratio);
            _centre = Best;
            Value = _centre * _ratio;
            _isAbove = true;
        }
        else
        {
            return false;
        }

        return true;
    }
}
