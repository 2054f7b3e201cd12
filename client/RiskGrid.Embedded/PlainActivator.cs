using Microsoft.Extensions.DependencyInjection;
using Orleans.Metadata;

namespace RiskGrid.Embedded;

/// <summary>Constructs grains by reflection. Orleans would compile a factory for each kind, which a short program never earns back.</summary>
internal sealed class PlainActivator(Type grainClass) : IGrainActivator
{
    public object CreateInstance(IGrainContext context) => ActivatorUtilities.CreateInstance(context.ActivationServices, grainClass);

    public ValueTask DisposeInstance(IGrainContext context, object instance)
    {
        (instance as IDisposable)?.Dispose();
        return default;
    }

    /// <summary>It must be registered before Orleans's own, which then leaves the choice alone.</summary>
    internal sealed class ForEveryGrain(GrainClassMap classes) : IConfigureGrainTypeComponents
    {
        public void Configure(GrainType grainType, GrainProperties properties, GrainTypeSharedContext shared)
        {
            if (classes.TryGetGrainClass(grainType, out var grainClass))
                shared.SetComponent<IGrainActivator>(new PlainActivator(grainClass));
        }
    }
}
