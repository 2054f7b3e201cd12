using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Orleans.Serialization.Cloning;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Serialization;

/// <summary>
/// Lets the types of the analytics, which know nothing of Orleans, travel in messages.
/// They are immutable, so within a silo they are passed as they are. Between silos they go as <see cref="CompactJson"/>.
/// </summary>
internal static class MessageSerialization
{
    public static IServiceCollection AddRiskGridMessages(this IServiceCollection services) => services
        .AddSingleton<IGeneralizedCopier, NoCopy>()
        .Configure<Orleans.Serialization.Configuration.TypeManifestOptions>(types => types.AddAllowedAssembly(typeof(Book).Assembly))
        .AddSerializer(serializer => serializer.AddJsonSerializer(
            IsMessage, isCopyable: _ => false, codec => codec.Configure(json => json.SerializerOptions = CompactJson.Options)));

    private static bool IsMessage(Type type) =>
        (type.Assembly == typeof(Book).Assembly || type.Assembly == typeof(BookRef).Assembly)
        && type.Namespace?.StartsWith("RiskGrid", StringComparison.Ordinal) == true && !type.IsArray && !type.IsAssignableTo(typeof(Exception));

    private sealed class NoCopy : IGeneralizedCopier
    {
        public bool IsSupportedType(Type type) => IsMessage(type);

        [return: NotNullIfNotNull(nameof(input))]
        public object? DeepCopy(object? input, CopyContext context) => input;
    }
}

/// <summary>One of RiskGrid's exceptions on its way between silos.</summary>
[GenerateSerializer]
[Immutable]
[Alias("riskgrid.failure")]
internal readonly record struct Failure(string Message, Problem[]? Problems = null, int Reason = 0);

[RegisterConverter]
internal sealed class FailureConverter :
    IConverter<InputException, Failure>, IConverter<ComputationException, Failure>, IConverter<UnavailableException, Failure>
{
    public Failure ConvertToSurrogate(in InputException value) => new("", [.. value.Problems], (int)value.Reason);

    public Failure ConvertToSurrogate(in ComputationException value) => new(value.Message);

    public Failure ConvertToSurrogate(in UnavailableException value) => new(value.Message);

    InputException IConverter<InputException, Failure>.ConvertFromSurrogate(in Failure surrogate) => new(surrogate.Problems!, (Refusal)surrogate.Reason);

    ComputationException IConverter<ComputationException, Failure>.ConvertFromSurrogate(in Failure surrogate) => new(surrogate.Message);

    UnavailableException IConverter<UnavailableException, Failure>.ConvertFromSurrogate(in Failure surrogate) => new(surrogate.Message);
}
