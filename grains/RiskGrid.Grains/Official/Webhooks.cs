using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using RiskGrid.Analytics.Books;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Official;

/// <summary>Makes notifications, and posts them to the addresses in the server's settings.</summary>
internal static class Webhooks
{
    // A redirect could lead anywhere, and only the settings may name an address.
    private static readonly HttpClient Http = new(new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(2) })
    {
        Timeout = TimeSpan.FromSeconds(10),
    };

    public static IEnumerable<Notification> For(OfficialEvent happened, string book, GridOptions options, DateTimeOffset now)
    {
        var id = Store.NewId();
        var body = new { id, happened.Type, book, at = now, happened.Run, happened.Alert, happened.Breach };
        return options.Webhooks.Where(hook => hook.Value.Covers(book))
            .Select(hook => new Notification(id, hook.Key, JsonSerializer.Serialize(body, RiskJson.Options), now, now));
    }

    /// <summary>Null if it was accepted, or else why not.</summary>
    public static async Task<string?> Post(Notification notification, WebhookOptions hook, DateTimeOffset now)
    {
        var time = now.ToUnixTimeSeconds();
        var signature = HMACSHA256.HashData(Encoding.UTF8.GetBytes(hook.Secret), Encoding.UTF8.GetBytes($"{time}.{notification.Body}"));
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, hook.Url) { Content = new StringContent(notification.Body, null, "application/json") };
            request.Headers.Add("RiskGrid-Signature", $"t={time},v1={Convert.ToHexStringLower(signature)}");
            using var response = await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            return response.IsSuccessStatusCode ? null : $"it answered {(int)response.StatusCode}";
        }
        catch (Exception failure) when (failure is HttpRequestException or TaskCanceledException or UriFormatException)
        {
            return failure is HttpRequestException refused ? $"{refused.HttpRequestError}" : "it did not answer";
        }
    }
}
