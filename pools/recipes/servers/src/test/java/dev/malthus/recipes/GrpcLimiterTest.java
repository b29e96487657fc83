package dev.malthus.recipes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.recipes.GrpcRecipeTest.Text;
import dev.malthus.recipes.contract.LimiterContract;
import dev.malthus.recipes.contract.Loopback;
import dev.malthus.testkit.Actor;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import org.junit.jupiter.api.Test;

class GrpcLimiterTest extends LimiterContract {
  private static final MethodDescriptor<String, String> HANDLE =
      method("Site/Handle", MethodType.UNARY);
  private static final MethodDescriptor<String, String> WATCH =
      method("Site/Watch", MethodType.SERVER_STREAMING);
  private static final MethodDescriptor<String, String> CHECK =
      method("grpc.health.v1.Health/Check", MethodType.UNARY);

  private ManagedChannel channel;

  private static MethodDescriptor<String, String> method(String name, MethodType type) {
    return MethodDescriptor.newBuilder(new Text(), new Text())
        .setType(type)
        .setFullMethodName(name)
        .build();
  }

  @Override
  protected Started start() throws Exception {
    LimitInterceptor limits = new LimitInterceptor();
    Server server =
        NettyServerBuilder.forAddress(Loopback.address(0))
            .intercept(limits)
            .addService(
                ServerServiceDefinition.builder("Site")
                    .addMethod(HANDLE, ServerCalls.asyncUnaryCall(this::handle))
                    .addMethod(
                        WATCH,
                        ServerCalls.asyncServerStreamingCall(
                            (path, stream) -> stream.onNext(endpoint.handle(path))))
                    .build())
            .addService(
                ServerServiceDefinition.builder(CHECK.getServiceName())
                    .addMethod(CHECK, ServerCalls.asyncUnaryCall(this::handle))
                    .build())
            .build()
            .start();
    channel =
        NettyChannelBuilder.forAddress(
                Loopback.address(server.getPort()), InsecureChannelCredentials.create())
            .build();
    return new Started(
        server.getPort(),
        limits.limiter,
        () -> {
          channel.shutdownNow();
          server.shutdownNow().awaitTermination();
          limits.limiter.close();
        });
  }

  private void handle(String path, StreamObserver<String> response) {
    if (path.startsWith("/async/")) {
      Actor.run("elsewhere", () -> handle(path.substring("/async".length()), response));
    } else {
      response.onNext(endpoint.handle(path.substring(1)));
      response.onCompleted();
    }
  }

  @Override
  protected String call(String path) {
    try {
      ClientCalls.blockingUnaryCall(
          channel, path.equals(healthPath()) ? CHECK : HANDLE, CallOptions.DEFAULT, path);
      return "200";
    } catch (StatusRuntimeException failure) {
      return failure.getStatus().getCode() == Status.Code.UNAVAILABLE ? "503 after 1" : "500";
    }
  }

  @Test
  void aStreamThatStaysOpenKeepsNoPermit() {
    ClientCall<String, String> call = channel.newCall(WATCH, CallOptions.DEFAULT);
    call.start(new ClientCall.Listener<>() {}, new Metadata());
    call.sendMessage("news");
    call.halfClose();
    endpoint.awaitStarted(1);
    assertEquals(1, limiter().stats().admitted()); // The contract then finds it closed.
  }
}
