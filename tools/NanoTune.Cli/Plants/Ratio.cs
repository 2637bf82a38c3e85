using NanoTune.Plants;

namespace NanoTune.Cli.Plants;

/// <summary>Part of a plant expression. Unlike a <see cref="TransferFunction"/>, it may be improper or have a negative delay.</summary>
internal sealed record Ratio(double[] Numerator, double[] Denominator, double Delay = 0)
{
    private const double LargestCoefficient = 1e120;

    public static Ratio S => new([1, 0], [1]);

    public bool IsZero => Numerator is [0];

    public int Order => Math.Max(Numerator.Length, Denominator.Length) - 1;

    public bool IsInRange =>
        Denominator[0] != 0 && Numerator.Concat(Denominator).Append(Delay).All(value => value == 0 || Math.Abs(value) is < LargestCoefficient and > 1 / LargestCoefficient);

    public static Ratio Constant(double value) => new([value], [1]);

    public double? AsConstant() => this is { Numerator: [var above], Denominator: [var below], Delay: 0 } ? above / below : null;

    public Ratio Reciprocal() => new(Denominator, Numerator, -Delay);

    public Ratio Times(Ratio other) =>
        new(Polynomial.Trim(Polynomial.Multiply(Numerator, other.Numerator)), Polynomial.Multiply(Denominator, other.Denominator), Delay + other.Delay);

    public Ratio Raised(int power) => Enumerable.Repeat(this, power).Aggregate(Constant(1), (product, factor) => product.Times(factor));

    /// <summary>Null if the delays differ.</summary>
    public Ratio? Plus(Ratio other) =>
        Delay != other.Delay ? null
        : Denominator.SequenceEqual(other.Denominator) ? this with { Numerator = Polynomial.Add(Numerator, other.Numerator) }
        : new Ratio(
            Polynomial.Add(Polynomial.Multiply(Numerator, other.Denominator), Polynomial.Multiply(other.Numerator, Denominator)),
            Polynomial.Multiply(Denominator, other.Denominator),
            Delay);
}
