using Microsoft.AspNetCore.Http;

namespace NanoTune.Cli.Serve.Web;

/// <summary>Keeps other web sites away from the pump. Listening on loopback does not, because the user's own browser is there too.</summary>
internal static class LocalGuard
{
    private const string ContentPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public static Task CheckAsync(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = ContentPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        return Objection(context.Request) is { } objection
            ? TypedResults.Text(objection, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context)
            : next(context);
    }

    private static string? Objection(HttpRequest request)
    {
        // Any other name may be one that a web site has pointed at this computer. The port is free, for the sake of SSH tunnels.
        if (request.Host.Host.ToLowerInvariant() is not ("127.0.0.1" or "localhost"))
        {
            return "The dashboard answers only to the names 127.0.0.1 and localhost.";
        }

        bool opensPage = HttpMethods.IsGet(request.Method) && request.Path == "/";
        bool isOtherOrigin = request.Headers.Origin.Count > 0 && !string.Equals(request.Headers.Origin, $"http://{request.Host}", StringComparison.OrdinalIgnoreCase);
        if (isOtherOrigin || (!opensPage && request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "same-origin" or "none")))
        {
            return "The dashboard takes no requests from other pages.";
        }

        // A browser lets any page post a form, but asks first before it lets one post JSON.
        return HttpMethods.IsGet(request.Method) || request.HasJsonContentType() ? null : "Send commands as application/json.";
    }
}
