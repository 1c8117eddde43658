package io.lsd.client.routing;

import io.lsd.cc.ClusterMap;
import io.lsd.client.connection.Address;
import io.lsd.client.connection.Connection;
import io.lsd.client.connection.Credentials;
import io.lsd.client.connection.MismatchException;
import io.lsd.client.connection.NoRoomException;
import io.lsd.client.connection.ReplacedException;
import io.lsd.thrift.generated.TWelcome;
import java.io.IOException;
import java.util.function.UnaryOperator;
import org.apache.thrift.TException;

/** An unreplicated partition, which is always at the same address. The route says what to dial. */
record FixedTarget(
    ClusterMap cluster,
    int index,
    Credentials credentials,
    UnaryOperator<String> route,
    Relocation relocation)
    implements Target {
  @Override
  public void open(Connection connection) throws IOException, TException {
    String address = cluster.addresses().get(index);
    TWelcome welcome;
    try {
      relocation.check();
      welcome = connection.open(parse(route.apply(address)), parse(address).host());
    } catch (IOException e) {
      if (!(e instanceof NoRoomException)) {
        relocation.look();
      }
      throw e;
    }
    if (!cluster.engine().name().equals(welcome.engine)) {
      throw new ReplacedException(
          "it runs the engine " + welcome.engine + ", not " + cluster.engine().name());
    }
    boolean alone = cluster.partitions() == 1 && welcome.getAddressesSize() == 1;
    if (!alone && !cluster.addresses().equals(welcome.addresses)) {
      throw new ReplacedException(
          "it belongs to the cluster " + welcome.addresses + ", not " + cluster.addresses());
    }
    if (welcome.partition != index) {
      throw new MismatchException("the server there is partition " + welcome.partition);
    }
  }

  private static Address parse(String address) throws MismatchException {
    try {
      return Address.parse(address);
    } catch (IllegalArgumentException e) {
      throw new MismatchException(Connection.describe(e));
    }
  }

  @Override
  public String toString() {
    return cluster.describe(index);
  }
}
