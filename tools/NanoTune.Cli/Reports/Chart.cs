using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace NanoTune.Cli.Reports;

/// <summary>A plot in the reports' style, drawn by OxyPlot as SVG. A series with an empty name is left out of the legend.</summary>
internal sealed class Chart
{
    // A long trend keeps the extremes of this many stretches, which is all that the picture can show.
    private const int Stretches = 900;

    // Okabe and Ito's palette, which colour-blind readers can tell apart.
    private static readonly OxyColor[] Palette = [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000".Split(' ').Select(OxyColor.Parse)];

    private readonly PlotModel _model;
    private int _coloursUsed;

    public Chart(string title, string xLabel, string yLabel, bool logX = false, bool logY = false)
    {
        Title = title;
        _model =
            new PlotModel { DefaultFont = "Arial", PlotAreaBorderColor = OxyColors.Gray, PlotMargins = new OxyThickness(70, 4, 8, 46) };
        _model.Axes.Add(NewAxis(AxisPosition.Bottom, xLabel, logX));
        _model.Axes.Add(NewAxis(AxisPosition.Left, yLabel, logY));
        _model.Legends.Add(new WideLegend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendMargin = 0,
            LegendLineSpacing = 6,
            LegendItemSpacing = 36,
        });
    }

    public string Title { get; }

    public int Width { get; init; } = 900;

    public int Height { get; init; } = 280;

    /// <summary>How far its lines reach to the right.</summary>
    public double Right => _model.Series.OfType<LineSeries>().SelectMany(line => line.Points).Max(point => point.X);

    /// <summary>A line through the points, in the next colour.</summary>
    public Chart Line(string name, IEnumerable<(double X, double Y)> points) => Add(name, points, NextColour(), LineStyle.Solid);

    /// <summary>A line through evenly spaced samples, of which there may be millions.</summary>
    public Chart Trend(string name, IReadOnlyList<double> samples, double period) => Line(name, Thinned(samples, period));

    /// <summary>A dashed grey line, for a setpoint or a bound.</summary>
    public Chart Guide(string name, IEnumerable<(double X, double Y)> points) => Add(name, points, OxyColors.DimGray, LineStyle.Dash);

    /// <summary>A dashed grey line through evenly spaced samples.</summary>
    public Chart Guide(string name, IReadOnlyList<double> samples, double period) => Guide(name, Thinned(samples, period));

    /// <summary>Dots, in the next colour.</summary>
    public Chart Dots(string name, IEnumerable<(double X, double Y)> points)
    {
        var series = new ScatterSeries { Title = name, MarkerType = MarkerType.Circle, MarkerSize = 3, MarkerFill = OxyColor.FromAColor(180, NextColour()) };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        _model.Series.Add(series);
        return this;
    }

    /// <summary>Fixes the ends of the axes. NaN leaves an end to the data.</summary>
    public Chart Within(double left, double right, double bottom, double top)
    {
        (_model.Axes[0].Minimum, _model.Axes[0].Maximum, _model.Axes[1].Minimum, _model.Axes[1].Maximum) = (left, right, bottom, top);
        return this;
    }

    /// <summary>Gives both axes the same scale, so that circles are round.</summary>
    public Chart WithEqualScales()
    {
        _model.PlotType = PlotType.Cartesian;
        return this;
    }

    /// <summary>Whether its shape must be kept at any width.</summary>
    public bool HasEqualScales => _model.PlotType == PlotType.Cartesian;

    public string ToSvg(int width, int height) => SvgExporter.ExportToString(_model, width, height, isDocument: false);

    private static Axis NewAxis(AxisPosition position, string label, bool logarithmic)
    {
        Axis axis = logarithmic ? new LogarithmicAxis() : new LinearAxis();
        axis.Position = position;
        axis.Title = label;
        axis.AxisTitleDistance = position == AxisPosition.Left ? 20 : 10;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColors.Gainsboro;
        axis.TicklineColor = OxyColors.Gray;
        axis.MinorTickSize = 0;
        axis.IntervalLength = position == AxisPosition.Left ? 35 : 60;
        axis.MinimumPadding = axis.MaximumPadding = position == AxisPosition.Left ? 0.05 : 0.005;
        return axis;
    }

    private static IEnumerable<(double X, double Y)> Thinned(IReadOnlyList<double> samples, double period) =>
        samples.Index().Chunk(1 + (samples.Count / Stretches))
            .SelectMany(stretch => new[] { stretch.MinBy(sample => sample.Item), stretch.MaxBy(sample => sample.Item) }.Distinct().Order())
            .Select(sample => (sample.Index * period, sample.Item));

    private OxyColor NextColour() => Palette[_coloursUsed++ % Palette.Length];

    private Chart Add(string name, IEnumerable<(double X, double Y)> points, OxyColor colour, LineStyle style)
    {
        var series = new LineSeries { Title = name, Color = colour, LineStyle = style, StrokeThickness = 1.5, MinimumSegmentLength = 0.5 };
        series.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        _model.Series.Add(series);
        return this;
    }

    // A legend is clipped to its own size, and the browser's font may be wider than the one that OxyPlot measures.
    private sealed class WideLegend : Legend
    {
        public override OxySize GetLegendSize(IRenderContext rc, OxySize availableLegendArea) =>
            new(availableLegendArea.Width, base.GetLegendSize(rc, availableLegendArea).Height);
    }
}
