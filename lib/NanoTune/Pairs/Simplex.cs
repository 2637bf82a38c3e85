using System;

namespace NanoTune.Pairs;

/// <summary>Nelder and Mead's search for a least cost, one trial at a time. It allocates only when created.</summary>
internal sealed class Simplex
{
    /// <summary>The point whose cost is wanted next.</summary>
    public readonly double[] Trial;

    // Each vertex ends with its cost. Those placed so far are kept in order, the best first.
    private readonly double[][] _vertices;
    private readonly int _size;
    private double _edge;
    private double _stretch;
    private int _placed;

    public Simplex(int size)
    {
        _size = size;
        Trial = new double[size];
        _vertices = new double[size + 1][];
        for (int i = 0; i <= size; i++)
        {
            _vertices[i] = new double[size + 1];
        }
    }

    /// <summary>Whether the vertices' costs agree to within a tolerance.</summary>
    public bool HasSettled(double tolerance) => _stretch == 1 && _vertices[_size][_size] - _vertices[0][_size] < tolerance;

    /// <summary>Begins a new simplex of this size: at the best point so far, or the first time at the <see cref="Trial"/>.</summary>
    public void Restart(double edge)
    {
        if (_placed > 0)
        {
            Array.Copy(_vertices[0], Trial, _size);
        }

        _edge = edge;
        _stretch = _placed = 0;
    }

    /// <summary>Takes the cost of the <see cref="Trial"/>, and proposes the next.</summary>
    public void Report(double cost)
    {
        if (_placed <= _size)
        {
            Place(_placed++, cost);
            if (_placed <= _size)
            {
                Array.Copy(_vertices[0], Trial, _size);
                Trial[_placed - 1] += _edge;
                return;
            }
        }
        else if (_stretch == 1 && cost < _vertices[0][_size])
        {
            // The reflection takes the worst vertex's place, and an expansion may yet take the reflection's.
            Keep(_size, cost);
            Propose(-2);
            return;
        }
        else if (_stretch == 1 && !(cost < _vertices[_size - 1][_size]))
        {
            if (cost < _vertices[_size][_size])
            {
                Keep(_size, cost);
            }

            Propose(-0.5);
            return;
        }
        else if (cost < _vertices[_size][_size])
        {
            Place(_size, cost);
        }
        else if (_stretch == -2)
        {
            Array.Copy(_vertices[_size], Trial, _size);
            Place(_size, _vertices[_size][_size]);
        }
        else
        {
            Restart(-_edge / 2);
            return;
        }

        Propose(1);
    }

    private void Keep(int index, double cost)
    {
        Array.Copy(Trial, _vertices[index], _size);
        _vertices[index][_size] = cost;
    }

    private void Place(int index, double cost)
    {
        Keep(index, cost);
        double[] vertex = _vertices[index];
        for (; index > 0 && cost < _vertices[index - 1][_size]; index--)
        {
            _vertices[index] = _vertices[index - 1];
        }

        _vertices[index] = vertex;
    }

    // On the line from the worst vertex through the centre of the others.
    private void Propose(double stretch)
    {
        _stretch = stretch;
        for (int i = 0; i < _size; i++)
        {
            double centre = 0;
            for (int vertex = 0; vertex < _size; vertex++)
            {
                centre += _vertices[vertex][i] / _size;
            }

            Trial[i] = centre + (stretch * (centre - _vertices[_size][i]));
        }
    }
}
