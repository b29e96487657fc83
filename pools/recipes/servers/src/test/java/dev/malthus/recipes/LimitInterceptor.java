package dev.malthus.recipes;

import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.Permit;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.time.Duration;

// begin grpc-limiter
class LimitInterceptor implements ServerInterceptor {
  final CrLimiter limiter = CrLimiter.builder().name("calls").maxCallers(180).build();

  @Override
  public <I, O> ServerCall.Listener<I> interceptCall(
      ServerCall<I, O> call, Metadata headers, ServerCallHandler<I, O> next) {
    ServerCall.Listener<I> listener = next.startCall(call, headers);
    String kind = call.getMethodDescriptor().getFullMethodName();
    if (kind.startsWith("grpc.health.")
        || !call.getMethodDescriptor().getType().clientSendsOneMessage()) {
      return listener;
    }
    return new SimpleForwardingServerCallListener<>(listener) {
      @Override
      public void onHalfClose() { // your method runs here
        try (Permit permit = limiter.tryAcquire(kind, Duration.ofMillis(300)).orElse(null)) {
          if (permit != null) {
            super.onHalfClose();
            return;
          }
        } catch (InterruptedException stopping) {
          Thread.currentThread().interrupt();
        }
        call.close(Status.UNAVAILABLE.withDescription("overloaded"), new Metadata());
      }
    };
  }
}
// end grpc-limiter
