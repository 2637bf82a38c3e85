using System.Xml.Linq;

namespace NanoTune.Tests.Guards;

/// <summary>What an .nfproj file says about its packages.</summary>
internal sealed class NanoProject(XDocument project)
{
    public IEnumerable<string> HintPaths => project.Descendants().Where(element => element.Name.LocalName == "HintPath").Select(element => element.Value.Replace('\\', '/'));

    public IEnumerable<string> PackageAssemblies => HintPaths.Select(Path.GetFileNameWithoutExtension);

    public static NanoProject Read(string path) => new(XDocument.Parse(Repository.Read(path)));
}
