name: Virtual bench with only what an interlocking needs
simulator: TCPIP0::127.0.0.1::0::SOCKET
instruments:
  switch: {driver: keysight_daq970a, address: "TCPIP0::127.0.0.1::0::SOCKET"}
