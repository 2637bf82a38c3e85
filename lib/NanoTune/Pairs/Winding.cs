namespace NanoTune.Pairs;

/// <summary>Counts the turns of a Nyquist curve about the origin, by its crossings of the negative real axis.</summary>
internal sealed class Winding
{
    public int Turns;

    private double _re;
    private double _im;

    /// <summary>Begins a curve, on the positive real axis.</summary>
    public void Restart()
    {
        _im = Turns = 0;
        _re = 1;
    }

    /// <summary>Takes the next point, turned anticlockwise by the angle whose tangent is <paramref name="turn"/>.</summary>
    public void Add(double re, double im, double turn)
    {
        double turnedRe = re - (turn * im), turnedIm = im + (turn * re);
        if (turnedIm < 0 != _im < 0 && (_re * turnedIm) - (turnedRe * _im) < 0 != turnedIm < 0)
        {
            Turns += turnedIm < 0 ? -1 : 1;
        }

        _re = turnedRe;
        _im = turnedIm;
    }
}
