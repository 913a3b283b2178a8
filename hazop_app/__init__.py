"""The web application. Its public interface is the `hazop` command and the REST API, not these modules."""
