# From the repository's root: docker build --file deploy/Dockerfile --tag riskgrid .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.nuget/packages \
    dotnet publish client/RiskGrid.Cli --configuration Release --use-current-runtime --output /app

# This image has the time zones that a schedule needs. The plain Alpine and chiseled ones don't.
FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN install --directory --owner "$APP_UID" --group "$APP_UID" /data
USER $APP_UID
WORKDIR /data

# Port 8080 is not on loopback, so the server starts only with an API key or a JWT issuer.
ENV ASPNETCORE_HTTP_PORTS=8080 RiskGrid__Data=/data
EXPOSE 8080
ENTRYPOINT ["/app/riskgrid"]
CMD ["serve"]
