FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Monitor.Host --use-current-runtime --no-self-contained -p:PublishReadyToRun=true --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /opt/sigmawatch
RUN install --directory --owner "$APP_UID" /var/lib/sigmawatch
USER $APP_UID
WORKDIR /var/lib/sigmawatch
VOLUME /var/lib/sigmawatch
# The base image names a port of its own; http.listen decides here.
ENV ASPNETCORE_HTTP_PORTS=
EXPOSE 9797
ENTRYPOINT ["/opt/sigmawatch/sigmawatch"]
CMD ["run", "--config", "/etc/sigmawatch/sigmawatch.yaml"]
