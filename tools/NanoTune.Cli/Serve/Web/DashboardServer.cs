using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Serve.Web;

/// <summary>The web server: the page, which is built into the tool, and the <see cref="DashboardApi"/>.</summary>
internal static class DashboardServer
{
    public const int UsualPort = 5080;

    private const int LargestRequest = 16_384;

    /// <summary>Listens on loopback. With no <paramref name="port"/> it takes the usual one, or else any.</summary>
    /// <exception cref="CommandException">The port cannot be had.</exception>
    public static async Task<WebApplication> StartAsync(DashboardApi api, int? port)
    {
        WebApplication server = Build(api, port ?? UsualPort);
        try
        {
            await server.StartAsync();
            return server;
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            await server.DisposeAsync();
            return port is null
                ? await StartAsync(api, 0)
                : throw CommandException.Failed($"Cannot listen on port {port}: {failure.GetBaseException().Message.TrimEnd('.')}. Choose another with --http-port; 0 takes any free one.");
        }
    }

    private static WebApplication Build(DashboardApi api, int port)
    {
        // An empty builder reads no configuration, so no file or variable can make it listen beyond loopback.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, port);
            kestrel.Limits.MaxRequestBodySize = LargestRequest;
        });
        builder.Services.AddRoutingCore().ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.RespectNullableAnnotations = true;
            json.SerializerOptions.RespectRequiredConstructorParameters = true;
        });

        WebApplication server = builder.Build();
        server.Use(LocalGuard.CheckAsync);
        server.MapGet("/{name=index.html}", PageFile);
        api.Map(server.MapGroup("/api"));
        return server;
    }

    private static IResult PageFile(string name)
    {
        string type = Path.GetExtension(name) switch { ".html" => "text/html", ".css" => "text/css", ".svg" => "image/svg+xml", _ => "text/javascript" };
        return typeof(DashboardServer).Assembly.GetManifestResourceStream($"page/{name}") is { } file ? TypedResults.Stream(file, $"{type}; charset=utf-8") : TypedResults.NotFound();
    }
}
