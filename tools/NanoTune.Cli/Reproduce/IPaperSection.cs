namespace NanoTune.Cli.Reproduce;

/// <summary>A part of <c>nanotune reproduce</c>. Every class that implements this is found and run, so a new section is one new file.</summary>
internal interface IPaperSection
{
    /// <summary>The lower-case word that selects it on the command line.</summary>
    string Name { get; }

    /// <summary>The paper's authors and title.</summary>
    string Paper { get; }

    /// <summary>Does the work, one table at a time.</summary>
    IEnumerable<FigureTable> Run();
}
