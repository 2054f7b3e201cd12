using RiskGrid.Grains;
using RiskGrid.Grains.Serialization;

namespace RiskGrid.Client;

/// <summary>Sets up an Orleans client for RiskGrid.</summary>
public static class OrleansClientSetup
{
    /// <summary>Adds the serializers of RiskGrid's messages, and a time-out short enough to ride out the loss of a silo.</summary>
    public static IClientBuilder AddRiskGrid(this IClientBuilder client)
    {
        client.Services.AddRiskGridMessages();
        return client.Configure<Orleans.Configuration.ClientMessagingOptions>(messaging => messaging.ResponseTimeout = Retry.ResponseTimeout);
    }
}
