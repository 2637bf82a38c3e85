namespace NanoTune.Cli.Fit;

/// <summary>A reason to doubt a fit: a code for scripts, and for people the cause and what to do.</summary>
internal sealed record Warning(string Code, string Text);
