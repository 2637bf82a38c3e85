return new System.CommandLine.RootCommand("NanoTune").Parse(args).Invoke();
