using System.Net.NetworkInformation;
using Microsoft.Extensions.DependencyInjection;
using RiskGrid.Embedded;

namespace RiskGrid.Grains.Tests;

public class EmbeddedGridTests
{
    [Fact]
    public async Task Two_grids_with_the_same_port_in_their_names_run_together_and_neither_listens()
    {
        await using var first = await EmbeddedGrid.StartAsync();
        await using var second = await EmbeddedGrid.StartAsync();
        var silo = second.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress.Endpoint;
        Assert.Equal(silo, first.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress.Endpoint);
        Assert.DoesNotContain(silo, IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners());
    }
}
